/** A fault in what the user gave us. Its message says what to do, and is shown without a stack trace. */
export class UserError extends Error {}
