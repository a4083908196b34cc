// The lines that assertions.json records as failing, and that no transaction can break, by the reason. The SMTChecker
// goes on past an assert that fails, and does not know what a call or a decoding gives. The reasons are model-labelled.

export const unbreakable: Readonly<Record<string, readonly string[]>> = {
  'the same bytes decode to the same values': [
    'abi--abi_decode_array.sol:13',
    'abi--abi_decode_array.sol:14',
    'abi--abi_decode_simple.sol:11',
    'abi--abi_decode_simple.sol:12',
  ],
  'an earlier assert of the call fails whenever this one would, and its panic ends the call': [
    'abi--abi_decode_simple.sol:8',
    'array_members--array_push_string_literal.sol:11',
    'control_flow--branches_with_return--simple_if_tuple.sol:11',
    'file_level--struct.sol:20',
    'special--prevrandao.sol:5',
    'types--static_array_length_1.sol:5',
    'types--static_array_length_3.sol:6',
    'types--static_array_length_4.sol:7',
    'types--static_array_length_4.sol:8',
    'types--static_array_length_4.sol:13',
    'userTypes--in_parenthesis_2.sol:15',
    'userTypes--simple.sol:15',
  ],
  'the constructor calls itself before it has code, so it always reverts': [
    'external_calls--external_call_from_constructor_2.sol:5',
    'external_calls--external_call_from_constructor_2_trusted.sol:5',
  ],
  'the target is address 0, which has no code, so the call reverts its caller': [
    'external_calls--external_inc.sol:16',
    'try_catch--try_4.sol:20',
    'try_catch--try_5.sol:21',
    'try_catch--try_multiple_returned_values.sol:13',
    'try_catch--try_multiple_returned_values.sol:14',
    'try_catch--try_multiple_returned_values.sol:17',
  ],
  'the call cannot revert but for lack of gas': ['try_catch--try_3.sol:18'],
};
