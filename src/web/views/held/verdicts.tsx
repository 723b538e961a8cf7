import { refOf } from '../../../model/feature.js';
import type { Receipt } from '../../../sync/records/receipt.js';
import type { ConflictPage } from '../../../sync/review/held-pages.js';
import { call } from '../../api.js';
import { Dialog, type Fields, ReasonField } from '../../parts/dialog.js';
import { countsOf } from '../../parts/frame.js';
import { Name, number, plural, senderOf } from '../../parts/text.js';
import type { LeftOut, Shown } from './shown.js';

interface Props {
  readonly shown: Shown;
  readonly leftOut: LeftOut;
  readonly onClose: () => void;
}

function Remarks({ title, features }: { title: string; features: LeftOut['features'] }) {
  if (features.length === 0) return null;
  return (
    <>
      <h3>{title}</h3>
      {features.map((feature, i) => (
        <label key={i}>
          <Name of={feature} label={feature.label} />
          <input name={`remark ${i}`} placeholder="A remark for the partner" />
        </label>
      ))}
    </>
  );
}

const SIDES = { partner: 'for the partner', hub: 'for the hub', merged: 'merged', value: 'by a corrected file' };

export function Approve({
  shown,
  leftOut,
  taken,
  onDiffers,
  onClose,
}: Props & Pick<ConflictPage, 'taken'> & { onDiffers: () => Promise<void> }) {
  const { id, pending, findings } = shown.detail;
  const decided = Object.entries(SIDES).flatMap(([side, text]) => {
    const count = taken[side as keyof typeof SIDES];
    return count > 0 ? [`${number(count)} ${text}`] : [];
  });
  const approve = async (field: Fields) => {
    // The state's token does not cover decisions, which a colleague may have changed in another tab.
    const now = await call<ConflictPage>(shown.path('conflicts', { limit: 0 }));
    if (JSON.stringify(now.taken) !== JSON.stringify(taken)) {
      await onDiffers();
      throw new Error(
        'Nothing was applied: someone else has changed decisions. The numbers above are now the new ones.',
      );
    }
    const leaveOut = leftOut.features.map((ref, i) => ({ ...refOf(ref), remark: field(`remark ${i}`) }));
    const { outcome, conflicts } = await shown.post<Receipt>('approve', { reason: field('reason'), leaveOut });
    const cause = conflicts > 0 ? `has ${plural(conflicts, 'new conflict')}` : 'has new findings';
    await shown.renew(outcome === 'held' ? `Nothing was applied: merged again, the file ${cause}.` : undefined);
  };
  return (
    <Dialog title={`Approve ${id}?`} verb="Approve" onSubmit={approve} onClose={onClose}>
      <p>The file becomes a revision, and goes out in the next feeds.</p>
      <ul>
        <li>
          <b>{decided.length > 0 ? 'Other changes' : 'Changes'}:</b> {countsOf(pending)}
          {leftOut.features.length > 0 && ', less what is left out'}
        </li>
        {decided.length > 0 && (
          <li>
            <b>Conflicts:</b> {decided.join(', ')}
          </li>
        )}
      </ul>
      {findings.length > 0 && <p class="notice warn">You overrule {plural(findings.length, 'finding')}.</p>}
      <Remarks title="Left out, so that they stay as the hub has them" features={leftOut.features} />
      <ReasonField />
    </Dialog>
  );
}

export function Reject({ shown, leftOut, onClose }: Props) {
  const { id, type, partner } = shown.detail;
  const reject = async (field: Fields) => {
    const remarks = leftOut.features.flatMap((ref, i) => {
      const text = field(`remark ${i}`);
      return text ? [{ ...refOf(ref), text }] : [];
    });
    await shown.post('reject', { reason: field('reason') ?? '', remarks });
    await shown.renew();
  };
  return (
    <Dialog title={`Reject the file of ${id}?`} verb="Reject" onSubmit={reject} onClose={onClose}>
      <p>
        Nothing of it is applied.{' '}
        {type === 'checkout' && `The loan stays open, so that ${senderOf(partner)} can return a corrected file.`}
      </p>
      <ReasonField required />
      <Remarks title="Remarks on the features that you left out" features={leftOut.features} />
    </Dialog>
  );
}
