import { keccak_256 } from '@noble/hashes/sha3.js';
import type { Hex } from '../play/contract-play.js';

// A play has numbers and hex, and the EVM has bytes.

export function bytesOf(hex: Hex): Uint8Array {
  return Uint8Array.from(Buffer.from(hex, 'hex'));
}

export function hexOf(bytes: Uint8Array): Hex {
  return Buffer.from(bytes).toString('hex');
}

export function numberOf(bytes: Uint8Array): bigint {
  return BigInt(`0x0${hexOf(bytes)}`);
}

export function wordOf(value: bigint): Hex {
  return value.toString(16).padStart(64, '0');
}

export function hashOf(hex: Hex): bigint {
  return numberOf(keccak_256(bytesOf(hex)));
}
