import * as library from "./library.js";

/** Bad input. The status is the C library's name for it, such as "not_a_number". */
export class MinNormError extends Error {
  override readonly name = "MinNormError";

  constructor(readonly status: string, message: string) {
    super(message);
  }
}

/** The name of a status that is no error. */
export function checked(code: number, message: string): string {
  const status = library.statusName(code);
  if (code < 0) {
    throw new MinNormError(status, message);
  }
  return status;
}
