import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  readonly label: string;
  readonly busy: boolean;
  /** A file has been chosen, so the zone leaves the room to its check. */
  readonly small: boolean;
  readonly children: ComponentChildren;
  onFiles(files: File[]): void;
}

export function DropZone({ label, busy, small, children, onFiles }: Props) {
  const [over, setOver] = useState(false);
  const take = (files: FileList | null | undefined) => files?.length && !busy && onFiles([...files]);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the file input inside does the same for the keyboard
    <div
      class={`drop ${over ? 'over' : ''} ${small ? 'small' : ''}`}
      onDragOver={() => setOver(true)}
      onDragLeave={() => setOver(false)}
      onDrop={({ dataTransfer }) => {
        setOver(false);
        take(dataTransfer?.files);
      }}
    >
      {children}
      <label class={small ? 'button' : 'button primary'}>
        {label}
        <input
          type="file"
          multiple
          aria-disabled={busy}
          onClick={(event) => busy && event.preventDefault()}
          onChange={({ currentTarget }) => {
            take(currentTarget.files);
            // Otherwise choosing the same file again, once it is corrected, would be no change.
            currentTarget.value = '';
          }}
        />
      </label>
    </div>
  );
}
