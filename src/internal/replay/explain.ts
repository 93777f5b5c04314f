/** Decides how far a model can be believed, and turns it into an example. */

import type { Example } from "../../types.ts";
import type { Finding } from "../prover/session.ts";
import { describe } from "./example/describe.ts";
import { madeUpChoices, type Flaws } from "./example/made-up.ts";
import { Mismatch } from "./mismatch.ts";
import { eventsOf, replay, type Recording, type ReplayRequest } from "./replay.ts";

/** A model that the solver found at the last moment is still worth its replay. */
const LEAST_TIME_MS = 5000;

type Explanation = { example: Example } | { mismatch: string };

export async function explain(asked: ReplayRequest, finding: Finding): Promise<Explanation> {
  const request = { ...asked, deadline: Math.max(asked.deadline, performance.now() + LEAST_TIME_MS) };
  const { madeUpHashes, uncheckedQuantifiers } = finding.model;
  const result = await explainWith(request, finding, { madeUpHashes: false, uncheckedQuantifiers });
  if ("example" in result || !madeUpHashes) return result;
  return finding.model.withHashes(() => explainWith(request, finding, finding.model));
}

async function explainWith(request: ReplayRequest, finding: Finding, flaws: Flaws): Promise<Explanation> {
  const recording = await replay(request, finding, { madeUpHashes: flaws.madeUpHashes });
  if (recording instanceof Mismatch) return { mismatch: recording.message };
  if (!flaws.madeUpHashes && callsUnknownCode(recording)) {
    const plain = await replay(request, finding, { plainAccounts: true });
    if (!(plain instanceof Mismatch) && madeUpChoices(plain, flaws).length === 0) {
      return { example: await describe(request, plain, []) };
    }
  }
  return { example: await describe(request, recording, madeUpChoices(recording, flaws)) };
}

/** Such a call may go to an address with no code, as most payments do. The failure then needs no havoc or answer. */
function callsUnknownCode({ events }: Recording): boolean {
  const summaries = eventsOf(events, "summary");
  return summaries.length > 0 && summaries.every(({ span }) => span === undefined);
}
