interface Props<T extends string> {
  readonly tabs: readonly (readonly [name: T, label: string])[];
  readonly current: T;
  readonly onTab: (name: T) => void;
}

export function Tabs<T extends string>({ tabs, current, onTab }: Props<T>) {
  if (tabs.length < 2) return null;
  return (
    <nav class="tabs" aria-label="Parts of this page">
      {tabs.map(([name, label]) => (
        <button key={name} type="button" aria-current={name === current} onClick={() => onTab(name)}>
          {label}
        </button>
      ))}
    </nav>
  );
}
