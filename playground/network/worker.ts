// Reads a network and finds every marginal, so that a large file or a long query never holds up the page.
import { type Answer, type BayesNet, type Marginals, parseBif, type QueryMethod } from "fermiac/bayes-net";
import { answer } from "../shared/background.js";

export interface Question {
  /** Changes whenever `source` does. */
  sourceId: number;
  source: string | ArrayBuffer;
  evidence: Map<string, string>;
  method: QueryMethod;
  samples: number;
}

export interface NodeOutline {
  name: string;
  states: string[];
  parents: string[];
}

/** Sent as soon as the file is read. Parents come before their children. */
export interface Outline {
  nodes: NodeOutline[];
}

/** For each node, a number for each state. */
export type Probabilities = Map<string, number[]>;

export interface Beliefs extends Pick<Answer<unknown>, "ess" | "evidenceProbability" | "warnings"> {
  prior: Probabilities;
  posterior: Probabilities;
  standardError: Probabilities;
}

const seed = 1;
const PRIOR_SAMPLES = 100_000;
let loaded: { sourceId: number; net: BayesNet; nodes: NodeOutline[]; prior?: Probabilities } | undefined;

function load({ sourceId, source }: Question): NonNullable<typeof loaded> {
  const net = parseBif(source);
  const nodes = net.order.map((name) => {
    const { states, parents } = net.node(name);
    return { name, states, parents };
  });
  return { sourceId, net, nodes };
}

answer<Question, Outline, Beliefs>((question, report) => {
  if (loaded?.sourceId !== question.sourceId) loaded = load(question);
  const { net, nodes } = loaded;
  report({ nodes });
  const listed = (marginals: Marginals): Probabilities =>
    new Map(nodes.map(({ name, states }) => [name, states.map((state) => marginals[name][state])]));
  loaded.prior ??= listed(net.query({ samples: PRIOR_SAMPLES, seed }).posterior);
  const { method, samples } = question;
  const found = net.query({ evidence: Object.fromEntries(question.evidence), method, samples, seed });
  return {
    prior: loaded.prior,
    posterior: listed(found.posterior),
    standardError: listed(found.standardError),
    ess: found.ess,
    evidenceProbability: found.evidenceProbability,
    warnings: [...net.warnings, ...found.warnings],
  };
});
