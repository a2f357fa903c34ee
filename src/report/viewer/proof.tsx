/** What is proved, the rows that the proof rests on, and what leaving some out would gain. */
import { counted } from "../../io/wording.js";
import { aimsOf } from "../aims.js";
import { type Cause, gains, radiusAside, rowName } from "../findings.js";
import { capitalize, shorten } from "../format.js";
import { type Context, hitOfRow, type Selection } from "./context.js";
import { useFields } from "./fields.js";

const MOST_LISTED_CAUSES = 30;

interface Props {
  context: Context;
  selection: Selection;
  cause?: Cause;
}

function CauseSection({ context: { subject, rows, run }, selection, cause }: Required<Props>) {
  const listed = cause.points.slice(0, MOST_LISTED_CAUSES);
  const fields = useFields(rows, listed);
  const rest = cause.points.length - listed.length;
  return (
    <section>
      <h2>{cause.title}</h2>
      <p>{cause.text}</p>
      <div class="chips">
        {listed.map((row) => (
          <button type="button" class="cause" onClick={() => selection.choose(hitOfRow(run, row))}>
            <b>{capitalize(rowName(subject, row))}</b> {shorten(fields.get(row)?.[subject.nameColumn ?? -1] ?? "", 30)}
          </button>
        ))}
        {rest > 0 && <span class="muted">and {counted(rest, "other")}</span>}
      </div>
    </section>
  );
}

export function Proof({ context, selection, cause }: Props) {
  const { subject, run } = context;
  const claims = [...aimsOf(subject, run).map(({ claim }) => claim), radiusAside(subject, run)];
  return (
    <div class="prose">
      <section class="claims">
        <h2>What is proved</h2>
        {claims.map((claim) => claim && <p>{claim}</p>)}
      </section>
      {cause && <CauseSection context={context} selection={selection} cause={cause} />}
      {run.gains.length > 0 && (
        <section>
          <h2>What leaving rows out would gain</h2>
          <dl class="gains">
            {gains(subject, run).map(([flag, outcome]) => (
              <>
                <dt>
                  <code>{flag}</code>
                </dt>
                <dd>{outcome}</dd>
              </>
            ))}
          </dl>
        </section>
      )}
    </div>
  );
}
