import { printable } from '../../sync/base/describe.js';
import { useAddress } from '../navigation.js';

interface Props {
  readonly label: string;
  /** Its parameter in the address. */
  readonly name: string;
  /** The parameter with the place in the list, which a new filter resets. */
  readonly resets?: string;
}

type Option = string | readonly [value: string, label: string];

export function SelectFilter({
  label,
  name,
  resets = 'before',
  options,
  any = 'All',
}: Props & { options: readonly Option[]; any?: string }) {
  const { params, set } = useAddress();
  return (
    <label>
      {label}
      <select
        value={params[name] ?? ''}
        onChange={({ currentTarget }) => set({ [name]: currentTarget.value, [resets]: undefined })}
      >
        <option value="">{any}</option>
        {options.map((option) => {
          const [value, text] = typeof option === 'string' ? [option, option] : option;
          return (
            <option key={value} value={value}>
              {printable(text)}
            </option>
          );
        })}
      </select>
    </label>
  );
}

export function TextFilter({ label, name, resets = 'before', isDate }: Props & { isDate?: boolean }) {
  const { params, set } = useAddress();
  const props = {
    // Setting the value while a date is half typed would clear it.
    defaultValue: params[name] ?? '',
    onInput: (event: Event) => set({ [name]: (event.currentTarget as HTMLInputElement).value, [resets]: undefined }),
  };
  return (
    <label>
      {label}
      <input {...(isDate ? { type: 'date', max: '9999-12-31' } : { type: 'text' })} {...props} />
    </label>
  );
}
