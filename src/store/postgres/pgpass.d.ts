declare module 'pgpass' {
  export default function pgpass(login: object, found: (password: string | undefined) => void): void;
}
