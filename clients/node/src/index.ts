export { TtyproofError, type ErrorKind } from "./errors.js";
export type { Body, HttpRequest, ReplyOptions, RouteOptions } from "./http.js";
export type {
  Choice,
  Cursor,
  ExitStatus,
  Helper,
  Match,
  Modes,
  Screen,
  StyleRun,
} from "./results.js";
export type { TestContext } from "./test.js";
export {
  Session,
  session,
  spawn,
  type Excerpt,
  type GoldenOptions,
  type MouseOptions,
  type Options,
  type Scope,
  type ScreenOptions,
  type StubOptions,
  type WaitOptions,
} from "./session.js";
export type { Settings } from "./settings.js";
export { EOF, type Cell, type Pattern, type Span, type Target, type Time } from "./values.js";
