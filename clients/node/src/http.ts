// Requests to the mock server, and the arguments of its replies.

import { TtyproofError } from "./errors.js";
import { noteSecrets, printingAs } from "./secrets.js";
import { only, type Time } from "./values.js";

/** The body of an HTTP response, which is sent exactly as given. */
export type Body = string | Uint8Array;

/** The options of `reply` and `replyPart`. */
export interface ReplyOptions {
  /** The status code, from 200 to 599. The default is 200. */
  status?: number;
  /** The headers: an object, or pairs if a name is repeated. */
  headers?: Record<string, string> | readonly (readonly [string, string])[];
  /** A value to send as JSON, in place of the body. */
  json?: unknown;
}

/** The options of `route`. */
export interface RouteOptions extends ReplyOptions {
  /** Delays the response, in virtual time if that is on. */
  after?: Time;
  /** Makes the route answer only one request. */
  once?: boolean;
  /** Makes the route cut the connection instead of answering. */
  drop?: boolean;
}

/**
 * A request that the program has sent to the mock server. Its fields have the true values, but
 * printing the request hides credentials.
 */
export interface HttpRequest {
  /** The method, such as `"GET"`. */
  method: string;
  /** The path as it was sent, without the query. */
  path: string;
  /** The text after the question mark, or `null`. */
  query: string | null;
  /** The whole URL, with the origin, the path and the query. */
  url: string;
  /**
   * The headers. Names are in lower case, and the values of a repeated header are joined with
   * commas.
   */
  headers: Record<string, string>;
  /** The body as text. Bytes that are not UTF-8 are replaced. */
  text: string;
  /** The body as bytes. */
  body: Uint8Array;
  /** Parses the body as JSON. */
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
