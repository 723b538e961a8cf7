import type { Box } from '../../model/geometry.js';
import { formatProblem, type Problem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';

/** Where the map should go to show a finding. */
export const placeOf = ({ at }: Problem): Box | undefined => at && [at.x, at.y, at.x, at.y];

/** The findings that hold a file, and then the other warnings of its receipt. The heading names the file. */
export function allFindings(holding: readonly Problem[], problems: readonly Problem[]): Problem[] {
  const textOf = ({ kind, id, message }: Problem): string => [kind, id, message].join('\n');
  const known = new Set(holding.map(textOf));
  const all = [...holding, ...problems.filter((problem) => !known.has(textOf(problem)))];
  return all.map((problem) => ({ ...problem, file: undefined }));
}

interface Props {
  readonly title: string;
  readonly findings: readonly Problem[];
  /** Absent: there is no map to show a finding on. */
  readonly onShow?: (finding: Problem) => void;
}

/** What guards, rules and readers have to say about a file. */
export function Findings({ title, findings, onShow }: Props) {
  if (findings.length === 0) return null;
  const tone = findings.some(({ severity }) => severity === 'error') ? 'bad' : 'warn';
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, and the keyboard must reach it
    <section class={`notice findings ${tone}`} aria-label={title} tabIndex={0}>
      <b>{title}</b>
      <ul>
        {findings.map((finding, i) => (
          <li key={i}>
            {printable(formatProblem({ ...finding, severity: 'error' }))}
            {onShow && finding.at && (
              <button type="button" class="link" onClick={() => onShow(finding)}>
                Show on the map
              </button>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
