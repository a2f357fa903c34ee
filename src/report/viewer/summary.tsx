/** What the page leads with: what was asked, and how well it was met. */
import { useMemo } from "preact/hooks";
import { aimsOf, asked, planTitle } from "../aims.js";
import { figuresLine, omissions } from "../findings.js";
import type { Context } from "./context.js";

export function Summary({ context: { subject, run } }: { context: Context }) {
  // These pass over all points, and the page renders again whenever the pointer moves on.
  const { aims, figures, missing } = useMemo(
    () => ({ aims: aimsOf(subject, run), figures: figuresLine(subject, run), missing: omissions(subject, run) }),
    [subject, run],
  );
  return (
    <div class="summary">
      <p class="muted">{subject.title}</p>
      <h1>{planTitle(run)}</h1>
      <p class="asked">{asked(subject, run.settings)}</p>
      {aims.length > 0 && (
        <dl class="aims">
          {aims.map(({ title, value, standing, isProved }) => (
            <div>
              <dt>{title}</dt>
              <dd>
                <b>{value}</b> <span class={isProved ? "standing proved" : "standing"}>{standing}</span>
              </dd>
            </div>
          ))}
        </dl>
      )}
      <p class="muted figures">
        {figures} {missing && <strong>{missing}</strong>}
      </p>
      {subject.remarks.map((remark) => (
        <p class="muted figures">{remark}</p>
      ))}
    </div>
  );
}
