using System.Collections.Immutable;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>A problem as a Markov decision process: the resting states met so far, what may be done in each, and its cost. Not thread-safe.</summary>
internal sealed class DecisionProcess
{
    // Small enough to settle only ties: of equally short strategies the one with fewer flips wins, and of equally cheap the shorter.
    private const double TieBreak = 1e-3;

    // A failure weighs as much as this many interventions, which puts the chance of arriving before the length.
    private const double StepsPerFailure = 1e5;

    private readonly double[]? costs;
    private readonly NetworkState flippable;
    private readonly Lazy<NetworkState> relevant;
    private readonly Lazy<Pattern> needed;
    private readonly Lazy<int[]> inOrderOfRegulation;

    public DecisionProcess(Problem problem)
    {
        Problem = problem;
        Network = CompiledNetwork.Of(problem.Network);
        Catalog = new AttractorCatalog(Network);
        flippable = problem.Network.Held.Free.Without(NetworkState.Zero(Network.Size)
            .Flip([.. problem.Limits.Forbidden.Select(gene => gene.Index).Distinct()]));
        NetworkState all = Pattern.Any(Network.Size).Free;
        relevant = new(() => problem.Question is null ? all : Relevance.Of(problem));
        needed = new(() => Percolation.NeededFor(Network, problem.Question!.Goal.Pattern));
        inOrderOfRegulation = new(() => [.. Modules.Of(Network, all).SelectMany(module => module)]);
        costs = InUnitsOfCheapest(problem.Limits.Costs);

        double[] prices = [.. flippable.GenesOn().Select(gene => costs?[gene] ?? 1).DefaultIfEmpty(1).Order()];
        double FullStepAt(double price) => costs is null ? 1 : Math.Max(1, price) * MaxFlips;
        CheapestStep = prices[0];
        TypicalStep = FullStepAt(prices[prices.Length / 2]);
        FailureCost = StepsPerFailure * FullStepAt(prices[^1]);
        if (problem.Question is null)
            foreach (KnownAttractor known in problem.Attractors) Catalog.Locate(known.Witness);
    }

    public Problem Problem { get; }

    public CompiledNetwork Network { get; }

    public AttractorCatalog Catalog { get; }

    public IReadOnlyList<RestingState> RestingStates => Catalog.RestingStates;

    public int MaxFlips => Problem.Limits.MaxFlips;

    public int MaxSteps { get; } = Strategies.Evaluator.Horizon;

    /// <summary>The genes that can affect the answer.</summary>
    public NetworkState Relevant => relevant.Value;

    /// <summary>The values that every attractor which meets the question's goal has.</summary>
    public Pattern Needed => needed.Value;

    /// <summary>All genes, each after those that regulate it unless they are in a loop together.</summary>
    public int[] GenesInOrderOfRegulation => inOrderOfRegulation.Value;

    /// <summary>What a step with a single flip costs beyond that flip's <see cref="ShareOfStep"/>.</summary>
    public double LastStepSlack => HasCosts ? 0 : 1 - 1.0 / MaxFlips;

    public bool HasCosts => costs is not null;

    public double CheapestStep { get; }

    public double TypicalStep { get; }

    public double FailureCost { get; }

    /// <summary>The genes that the limits leave, whatever the rest.</summary>
    public NetworkState Flippable => flippable;

    /// <summary>For all pairs, goal t is attractor t of the catalog, so the list grows with it.</summary>
    public Goal[] Goals() => Problem.Question is { } question ? [question.Goal] : [.. Catalog.Attractors.Select(Goal.Of)];

    /// <summary>The catalog's numbers of the source attractors.</summary>
    public int[] Sources() => Problem.Question is { } question
        ? [.. question.Sources.Select(witness => RestingStates[Catalog.Locate(witness)].Owner)]
        : [.. Enumerable.Range(0, Catalog.Attractors.Count).Where(attractor => !IsAvoided(Catalog.Attractors[attractor]))];

    /// <summary>Whether the resting state meets the question's goal.</summary>
    public bool IsGoal(int rest) => rest >= 0 && Problem.Question?.Goal.IsMetBy(RestingStates[rest].Attractor) == true;

    public bool RisksAvoided(Measurement measured) => !Problem.Limits.Avoid.IsEmpty
        && Array.Exists(measured.Outcomes, outcome => outcome.To >= 0 && IsAvoided(RestingStates[outcome.To].Attractor));

    public bool IsAvoided(Attractor attractor) => IsAvoided(attractor.Pattern);

    public bool IsAvoided(Pattern attractor)
    {
        foreach (Pattern avoided in Problem.Limits.Avoid)
            if (avoided.Contains(attractor)) return true;
        return false;
    }

    /// <summary>In an oscillation that is seen only as a pattern, only steady genes can be flipped.</summary>
    public NetworkState FlippableIn(Pattern view) => flippable.Without(view.Free);

    public bool Allows(Pattern view, Intervention flips) =>
        flips.Genes.Length > 0 && flips.Genes.Length <= MaxFlips && Array.TrueForAll(flips.Genes, gene => flippable[gene] && !view.Free[gene]);

    public double CostOf(Intervention flips) =>
        costs is null ? 1 + TieBreak * flips.Genes.Length : TieBreak * (1 + flips.Genes.Length) + flips.Genes.Sum(gene => costs[gene]);

    /// <summary>What flipping the gene adds to the cost of a strategy whose steps are all full.</summary>
    public double ShareOfStep(int gene) => costs?[gene] ?? 1.0 / MaxFlips;

    /// <summary>The most of a strategy's cost that can be there only to settle ties.</summary>
    public double TieBreaksIn(double cost) => TieBreak * (1 + MaxFlips) * Math.Min(MaxSteps, cost / Math.Max(1, CheapestStep));

    /// <summary>No strategy from the rest costs less: an input that differs from the goal changes only by being flipped.</summary>
    public double LeastCost(Pattern view)
    {
        int[] inputs = view.Values.Xor(Needed.Values).Without(Needed.Free).And(Network.Inputs).GenesOn();
        if (inputs.Any(gene => !flippable[gene])) return FailureCost;
        return Math.Max(CheapestStep, costs is null ? (inputs.Length + MaxFlips - 1) / MaxFlips : inputs.Sum(gene => costs[gene]));
    }

    /// <summary>Null where no gene costs anything.</summary>
    private static double[]? InUnitsOfCheapest(ImmutableArray<double> given)
    {
        double unit = given.Where(cost => cost > 0).DefaultIfEmpty().Min();
        return unit > 0 ? [.. given.Select(cost => cost / unit)] : null;
    }
}
