import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { formatProblem, type Problem } from '../model/problem.js';

const TOKEN = 'geodelta-token';
const LIVE_MS = 5000;

/** The token lasts as long as the tab. It is no cookie, so no other site's request can carry it. */
export const session = {
  token: (): string | null => sessionStorage.getItem(TOKEN),
  start(token: string): void {
    sessionStorage.setItem(TOKEN, token);
    session.onChange();
  },
  end(why?: string): void {
    sessionStorage.removeItem(TOKEN);
    session.onChange(why);
  },
  onChange: (_why?: string): void => {},
};

export function query(path: string, values: Record<string, string | number | undefined>): string {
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

/** With a body, it is a POST. The path is relative, so that a proxy can put the page under a prefix. */
export async function call<T>(path: string, body?: object, token = session.token()): Promise<T> {
  const response = await fetch(`api/v1/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error('The hub does not answer. Check that its daemon is running.');
  });
  const answer = (await response.json().catch(() => undefined)) as { problems?: Problem[] } | undefined;
  if (response.ok && answer) return answer as T;
  if (response.status === 401 && token === session.token()) session.end('Your token is no longer valid.');
  const said = answer?.problems?.map(sentenceOf).join('\n');
  throw new Error(said || `The hub, or a proxy before it, answered with status ${response.status}.`);
}

export interface Loading<T> {
  readonly data?: T;
  readonly error?: string;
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
  return { ...(state.path === path && state), reload };
}

export interface Acting {
  readonly busy: boolean;
  readonly error?: string;
  /** Does nothing while another action is under way, so that a double click is one. */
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
