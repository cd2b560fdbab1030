import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** Hexadecimal, so that it needs no quoting in a shell or a URL and never looks like a flag. */
export function newSecret(byteCount = 24): string {
  return randomBytes(byteCount).toString('hex');
}

/** For secrets that we made: they are too long to guess, so a fast hash is enough. */
export function hashSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

export function matchesHash(secret: string, hash: string): boolean {
  const [given, known] = [Buffer.from(hashSecret(secret)), Buffer.from(hash)];
  return given.length === known.length && timingSafeEqual(given, known);
}
