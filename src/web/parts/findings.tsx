import { formatProblem, type Problem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';

/** The reasons why a file is held as a whole. */
export function Findings({ findings }: { findings: readonly Problem[] }) {
  return (
    <>
      {findings.map((finding) => (
        <p key={finding.code} class="notice warn">
          The file is held as a whole. {printable(formatProblem(finding))}
        </p>
      ))}
    </>
  );
}
