/** A model-neutral estimate: about four bytes of English or code to a token. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / 4);
}
