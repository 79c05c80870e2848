"""What each rule says, in words."""

from dataclasses import dataclass

from sensorproof import checker


@dataclass(frozen=True)
class Words:
    """`story` tells a step in a report, and may name its fields `{input}`, `{edges}` and `{map}`.

    The others give the reason for a verdict. `proof` completes "This is shown by ...", for a
    reader who has not seen the paper. `refutation` is a sentence;
    without one, the reason describes the twins.
    """

    story: str
    proof: str = ""
    refutation: str = ""


WORDS: dict[type[checker.Step], Words] = {
    checker.AlgebraStep: Words(
        "Elimination on the equations that twins w and v would satisfy.",
        proof="algebra, which finds that no two weight vectors fit the same readings",
    ),
    checker.BoxStep: Words(
        "Twins in a box. Krawczyk's test, in interval arithmetic, shows that a small box of "
        "positive, different weight vectors holds a pair of twins.",
    ),
    checker.CountingStep: Words(
        "Counting. There are more free weights than the responses have coefficients, so almost "
        "every weight vector has a continuum of twins.",
        refutation="There are more weights than the responses have coefficients, so twins abound.",
    ),
    checker.ExchangeStep: Words(
        "An exchange. Two branches at one node swap their top weights and pass a term of their "
        "admittances from one to the other, which leaves the sum as it is. Krawczyk's test, in "
        "interval arithmetic, shows that a small box holds such weights.",
        refutation="Two branches at one node can trade a pole, and the sensors see only their sum. "
        "Krawczyk's test proves that such twins exist within 1e-60 of these weights.",
    ),
    checker.ForcingStep: Words(
        "Zero forcing. Input {input} controls the network and its response is known, so a known "
        "node with one unknown neighbour makes that neighbour known.",
        proof="following each known node to its one unknown neighbour (zero forcing)",
    ),
    checker.IsospectralStep: Words(
        "Equal spectra. Two sets of weights give a tree, and the branches off the path to the "
        "sensors, the same eigenvalues, so the responses have the same poles and zeros. "
        "Krawczyk's test, in interval arithmetic, shows that a small box holds such weights.",
        refutation="Different weights give the sensed responses the same poles and zeros. "
        "Krawczyk's test proves that such twins exist within 1e-60 of these weights.",
    ),
    checker.GradedStep: Words(
        "Graded weights. With equal leaves the network is a path, whose end sees only its "
        "eigenvalues. Widely spread eigenvalues are reached with the weights in every order.",
        refutation="The far end of a stem sees only the eigenvalues, and weights of very different "
        "sizes can give the same ones in any order.",
    ),
    checker.InvisibleStep: Words(
        "Out of sight. No Markov parameter that is asked for involves {edges}, so any weight "
        "will do there.",
    ),
    checker.LockstepStep: Words(
        "In lockstep. Krawczyk's test, in interval arithmetic, shows that a small box holds "
        "weights at which the two ends of an edge move together, so any weight will do there.",
        refutation="At these weights the two ends of the edge that differs move together, so "
        "nothing flows along it and no sensor anywhere can see its weight.",
    ),
    checker.PlainStep: Words(
        "The plain encoding. A solver finds that no two different positive weight vectors have "
        "equal Markov parameters; the certificate holds the query.",
        proof="a solver, which finds that no two weight vectors fit the same readings",
    ),
    checker.PropagateStep: Words(
        "Propagation of what twins must share, with node {input} driven.",
        proof="working outwards from the sensors, where each known signal fixes the next weight",
    ),
    checker.QuotientStep: Words(
        "Cells that move together. Two different weight vectors give all nodes of a cell the same "
        "weight to each other cell, so every node responds alike in both.",
        refutation="At these weights some nodes move together, so no sensor anywhere can see how "
        "the weight among them is shared out.",
    ),
    checker.RankStep: Words(
        "The rank of the Jacobian, at a random point modulo a prime. Full rank proves that "
        "twins are finitely many; a lower rank shows, with high probability, a continuum of "
        "them.",
        proof="a rank test: every small change of the weights changes some reading",
    ),
    checker.RatiosStep: Words(
        "Ratios of responses. With node {input} driven, nothing cancels in the ratios of known "
        "responses, so twins share their numerators and denominators, which give more responses.",
        proof="the ratios of the sensors' responses",
    ),
    checker.RemoteStep: Words(
        "The tree theorem for sensors away from input {input}. The twins of almost all weights "
        "are their images under symmetries that fix the input and every known node and edge.",
        proof="the tree theorem, as no symmetry fixes the input and the sensors",
    ),
    checker.SpectrumStep: Words(
        "The poles. On a tree, a response shows all the eigenvalues for almost all weights, and "
        "these leave finitely many choices.",
        proof="the decay rates in the readings, which leave a tree finitely many choices",
    ),
    checker.SplittingStep: Words(
        "Splitting the poles. Walking down from input {input}, the poles of each known response "
        "can be shared among the branches in only one way, which fixes their top edges.",
        proof="the decay rates in the readings, which fit the branches in only one way",
    ),
    checker.StemStep: Words(
        "The stem. Of the ways to share the known zeros among the branches at the first fork, only "
        "one fits the path from input {input}. That gives its weights and the input's response.",
        proof="the zeros of the responses, which fit the path from the input in only one way",
    ),
    checker.SymmetryStep: Words(
        "Symmetry. The map {map} leaves the network as the sensors see it, and carries the "
        "weights to a twin.",
    ),
    checker.TreeStep: Words(
        "The tree theorem. The response of input {input} is known, so the twins of almost all "
        "weights are their images under symmetries that fix every known node and edge.",
        proof="the tree theorem: only a symmetry could hide a twin, and the sensors break each",
    ),
    checker.TwinsStep: Words(
        "Twins. Two different weight vectors, given exactly, have the same Markov parameters at "
        "every sensor, up to the order asked.",
    ),
}
