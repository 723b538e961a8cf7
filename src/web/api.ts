import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { formatProblem, type Problem } from '../model/problem.js';
import { session } from './session.js';

const LIVE_MS = 5000;

export { session };

export function query(path: string, values: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export const messageOf = (cause: unknown): string => (cause instanceof Error ? cause.message : String(cause));

/** A problem that starts with a name is left as it is, since the name is users' text. */
function sentenceOf(problem: Problem): string {
  const text = formatProblem(problem);
  return text === problem.message
    ? text.replace(/^\p{Ll}+ /u, (word) => word.charAt(0).toUpperCase() + word.slice(1))
    : text;
}

/** How failed calls are worded. The portal replaces these with the partner's language. */
export const failures = {
  noAnswer: 'The hub does not answer. Check that its daemon is running.',
  tokenEnded: 'Your token is no longer valid.',
  explain: (status: number, problems: readonly Problem[]): string =>
    problems.map(sentenceOf).join('\n') || `The hub, or a proxy before it, answered with status ${status}.`,
};

/** An answer of the hub that is no success. */
export class CallError extends Error {
  constructor(
    readonly status: number,
    readonly problems: readonly Problem[],
  ) {
    super(failures.explain(status, problems));
  }
}

function failureOf(status: number, answer: unknown, token: string | null): CallError {
  if (status === 401 && token === session.token()) session.end(failures.tokenEnded);
  return new CallError(status, (answer as { problems?: Problem[] } | undefined)?.problems ?? []);
}

/** With a body, it is a POST. The path is relative, so that a proxy can put the page under a prefix. */
async function request(path: string, body?: object, token = session.token()): Promise<Response> {
  const response = await fetch(`api/v1/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error(failures.noAnswer);
  });
  if (response.ok) return response;
  throw failureOf(response.status, await response.json().catch(() => undefined), token);
}

export async function call<T>(path: string, body?: object, token = session.token()): Promise<T> {
  const response = await request(path, body, token);
  return response.json().catch(() => {
    throw new CallError(response.status, []);
  });
}

/** Saves an answer as a file, by default under the hub's name for it. A plain link could not carry the token. */
export async function download(path: string, name?: string): Promise<void> {
  const response = await request(path);
  const given = /filename\*=UTF-8''([^;]+)/i.exec(response.headers.get('content-disposition') ?? '')?.[1];
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: name ?? decodeURIComponent(given ?? '') }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Delivers a file, and resolves with its receipt even if it is refused. `fetch` could not report the progress. */
export function upload<T>(path: string, file: Blob, onProgress: (share: number) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const token = session.token();
    const sending = new XMLHttpRequest();
    sending.open('POST', `api/v1/${path}`);
    sending.responseType = 'json';
    sending.setRequestHeader('authorization', `Bearer ${token}`);
    sending.setRequestHeader('content-type', 'application/octet-stream');
    sending.upload.onprogress = ({ loaded, total }) => onProgress(total > 0 ? loaded / total : 1);
    sending.onerror = () => reject(new Error(failures.noAnswer));
    sending.onload = () => {
      const { status, response } = sending;
      if (response?.outcome) resolve(response);
      else reject(failureOf(status, response, token));
    };
    sending.send(file);
  });
}

export interface Loading<T> {
  readonly data?: T;
  readonly error?: string;
  /** The last answer to any path, to show while the answer to a new one is on its way. */
  readonly latest?: T;
  reload(): Promise<void>;
}

/** What a path answers. A live one is asked again every few seconds, and keeps its object while it is the same. */
export function useApi<T>(path: string, live = false): Loading<T> {
  const [state, setState] = useState<{ path?: string; data?: T; error?: string }>({});
  const asked = useRef(0);
  const reload = useCallback(async () => {
    const turn = ++asked.current;
    const { data, error } = await call<T>(path).then(
      (answer) => ({ data: answer, error: undefined }),
      (cause) => ({ data: undefined, error: messageOf(cause) }),
    );
    if (turn !== asked.current) return;
    setState((old) => {
      const kept = old.path === path && (error || (live && JSON.stringify(old.data) === JSON.stringify(data)));
      return { path, data: kept ? old.data : data, error };
    });
  }, [path, live]);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let wanted = true;
    const ask = async (first: boolean): Promise<void> => {
      if (first || !document.hidden) await reload();
      if (live && wanted) timer = setTimeout(ask, LIVE_MS, false);
    };
    ask(true);
    return () => {
      wanted = false;
      clearTimeout(timer);
      asked.current++;
    };
  }, [reload, live]);
  return { ...(state.path === path && state), latest: state.data, reload };
}

export interface Acting {
  readonly busy: boolean;
  readonly error?: string;
  /** Does nothing while another action is under way, so that impatient clicks are one. */
  run(work: () => Promise<void>): void;
}

export function useAction(): Acting {
  const [state, setState] = useState<{ busy: boolean; error?: string }>({ busy: false });
  const running = useRef(false);
  const run = async (work: () => Promise<void>): Promise<void> => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    const error = await work().then(() => undefined, messageOf);
    running.current = false;
    setState({ busy: false, error });
  };
  return { ...state, run };
}
