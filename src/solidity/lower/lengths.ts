import type { Expression } from 'solidity-ast';
import type { Project } from '../model.js';
import { withoutParentheses } from '../syntax.js';

const longest = 4096;
const mostLengths = 24;

/** The lengths on either side of each constant that the code compares a length of bytes with, or indexes bytes at. */
export function lengthsToldApart({ syntax, types }: Project): number[] {
  const numberIn = (written: Expression | null | undefined): number[] => {
    const node = written && withoutParentheses(written);
    const named = node && 'referencedDeclaration' in node ? syntax.find(node.referencedDeclaration) : undefined;
    if (named?.nodeType === 'VariableDeclaration') return named.constant ? numberIn(named.value) : [];
    const type = node && types.of(node);
    return type?.kind === 'rational' ? [Number(type.numerator)] : [];
  };
  const isBytes = (node: Expression): boolean => types.of(node).kind === 'bytes';
  const isLength = (node: Expression): boolean =>
    node.nodeType === 'MemberAccess' && node.memberName === 'length' && isBytes(node.expression);
  const compared = syntax
    .all('BinaryOperation')
    .flatMap(({ leftExpression: left, rightExpression: right }) =>
      isLength(left) || isLength(right)
        ? [left, right].flatMap(numberIn).flatMap((length) => [length, length + 1, length - 1])
        : [],
    );
  const indexed = [
    ...syntax
      .all('IndexAccess')
      .flatMap((node) =>
        isBytes(node.baseExpression) ? numberIn(node.indexExpression).map((index) => index + 1) : [],
      ),
    ...syntax
      .all('IndexRangeAccess')
      .flatMap((node) => (isBytes(node.baseExpression) ? numberIn(node.endExpression ?? node.startExpression) : [])),
  ];
  return [...new Set([...compared, ...indexed])]
    .filter((length) => length > 1 && length <= longest)
    .slice(0, mostLengths);
}
