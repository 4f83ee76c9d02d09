// Requests to the mock server, and the arguments of its replies.

import { inspect } from "node:util";
import { TtyproofError } from "./errors.js";
import { noteSecrets } from "./secrets.js";
import { only, type Time } from "./values.js";

export type Body = string | Uint8Array;

export interface ReplyOptions {
  /** The default is 200. */
  status?: number;
  /** An object, or pairs if a name repeats. */
  headers?: Record<string, string> | readonly (readonly [string, string])[];
  /** A value to send as JSON, in the place of the body. */
  json?: unknown;
}

export interface RouteOptions extends ReplyOptions {
  /** On the program's clock, if it has one. */
  after?: Time;
  /** It answers one request, and is then used up. */
  once?: boolean;
  /** It cuts the connection in place of an answer. */
  drop?: boolean;
}

/** What the program has sent. It has the true values, but prints without credentials. */
export interface HttpRequest {
  method: string;
  /** As it was sent, without the query. */
  path: string;
  query: string | null;
  url: string;
  /** Names are in lower case. The values of a repeated one are joined. */
  headers: Record<string, string>;
  /** The body. What is not UTF-8 is replaced. */
  text: string;
  body: Uint8Array;
  /** The body, parsed. */
  json<T = unknown>(): T;
}

export interface RawRequest extends Omit<HttpRequest, "headers" | "body" | "json"> {
  headers: [string, string][];
  bytes: number[] | null;
  revealed?: RawRequest;
}

function fieldsOf({ method, path, query, url, text, ...raw }: RawRequest) {
  const headers = new Map<string, string[]>();
  for (const [name, value] of raw.headers) {
    headers.set(name.toLowerCase(), [...(headers.get(name.toLowerCase()) ?? []), value]);
  }
  const joined = Object.fromEntries([...headers].map(([name, it]) => [name, it.join(", ")]));
  return { method, path, query, url, headers: joined, text };
}

/** Printing it shows the other one. */
function printingAs<T extends object>(value: T, shown: object): T {
  const printed = { value: () => shown };
  return Object.defineProperties(value, { [inspect.custom]: printed, toJSON: printed });
}

export function requestOf(raw: RawRequest): HttpRequest {
  const { revealed = raw } = raw;
  const [shown, own] = [fieldsOf(raw), fieldsOf(revealed)];
  const texts = (it: typeof own) => [it.url, it.text, ...Object.values(it.headers)].join("\n");
  if (raw.revealed) noteSecrets(texts(own), texts(shown));
  const json = <T>(): T => {
    try {
      return JSON.parse(own.text) as T;
    } catch {
      throw new TtyproofError(`the body of ${shown.method} ${shown.url} is not JSON`);
    }
  };
  const body = revealed.bytes ? Buffer.from(revealed.bytes) : Buffer.from(own.text);
  return printingAs({ ...own, headers: printingAs(own.headers, shown.headers), body, json }, shown);
}

/** The fields of `route`, `reply` and `reply_part`. */
export function response(body: Body, options: RouteOptions, more: string[] = []) {
  const { headers, json, ...others } = only(options, ["status", "headers", "json", ...more]);
  const isObject = typeof headers === "object" && headers !== null && !(Symbol.iterator in headers);
  const fields = isObject ? Object.entries(headers) : headers;
  return { ...others, body, headers: fields, json: JSON.stringify(json) };
}
