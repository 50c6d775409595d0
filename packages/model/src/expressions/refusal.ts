/** Why an expression gives no answer. The message continues "it", and quotes no value, since that may be a secret. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}
