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

    // Waiting for a phase is hard in a lab, so a step that does counts as this many more flips.
    private const int FlipsPerWait = 4;

    // A failure weighs as much as this many interventions, which puts the chance of arriving before the length.
    private const double StepsPerFailure = 1e5;

    private readonly double[]? costs;
    private readonly Lazy<HashSet<Goal>> avoidedByState;
    private readonly Lazy<NetworkState> relevant;
    private readonly Lazy<Pattern> needed;
    private readonly Lazy<int[]> inOrderOfRegulation;

    /// <param name="problem">The problem.</param>
    /// <param name="stop">Cuts short the proofs of attractors, which then come out estimated.</param>
    public DecisionProcess(Problem problem, CancellationToken stop)
        : this(problem, StepsPerFailure, stop)
    {
    }

    public DecisionProcess(Problem problem, double stepsPerFailure = StepsPerFailure)
        : this(problem, stepsPerFailure, CancellationToken.None)
    {
    }

    private DecisionProcess(Problem problem, double stepsPerFailure, CancellationToken stop)
    {
        Problem = problem;
        Network = CompiledNetwork.Of(problem.Network);
        Switches = new Switches(problem);
        bool hasPseudoStates = problem.UsesPseudoAttractors && !Switches.AreHolds;
        Catalog = new AttractorCatalog(new AttractorChecker(Network, stop), hasPseudoStates ? AttractorCatalog.MostPseudoStates : 0);
        avoidedByState = new(AttractorsOfAvoidedStates);
        NetworkState all = Network.AllGenes;
        relevant = new(() => problem.Question is null || MayFlipToPassTime() ? all : Relevance.Of(problem));
        needed = new(() => NeededValues.For(Network, problem.Question!.Goal.Pattern));
        inOrderOfRegulation = new(() => [.. Modules.Of(Network, all).SelectMany(module => module)]);
        costs = InUnitsOfCheapest(problem.Limits.Costs);

        double[] prices = [.. Flippable.GenesOn().Select(gene => costs?[gene] ?? 1).DefaultIfEmpty(1).Order()];
        double FullStepAt(double price) => costs is null ? 1 : Math.Max(1, price) * MaxFlips;
        CheapestStep = prices[0];
        TypicalStep = FullStepAt(prices[prices.Length / 2]);
        FailureCost = stepsPerFailure * FullStepAt(prices[^1]);
        if (problem.Question is null)
            foreach (KnownAttractor known in problem.Attractors) Catalog.Locate(known.Witness);
    }

    public Problem Problem { get; }

    public CompiledNetwork Network { get; }

    public AttractorCatalog Catalog { get; }

    public IReadOnlyList<RestingState> RestingStates => Catalog.RestingStates;

    public Switches Switches { get; }

    /// <summary>The most switches that can matter in any one resting state.</summary>
    public int SwitchCount => Flippable.And(Relevant).CountOn() * (Switches.AreHolds ? 2 : 1);

    public int MaxFlips => Problem.Limits.MaxFlips;

    public int MaxSteps => Problem.Limits.MaxSteps;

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
    public NetworkState Flippable => Switches.Flippable;

    /// <summary>For all pairs, goal t is attractor t of the catalog, so the list grows with it.</summary>
    public Goal[] Goals() => Problem.Question is { } question ? [question.Goal] : [.. Catalog.Attractors.Select(Goal.Of)];

    /// <summary>The catalog's numbers of the source attractors.</summary>
    public int[] Sources() => Problem.Question is { } question
        ? [.. question.Sources.Select(witness => RestingStates[Catalog.Locate(witness)].Owner)]
        : [.. Enumerable.Range(0, Catalog.Attractors.Count).Where(attractor => !IsAvoided(Catalog.Attractors[attractor]))];

    /// <summary>Where the question's cells begin.</summary>
    public Origin[] Origins() =>
        Problem.Question!.Start is { } start ? [new Origin(start)] : [.. Sources().Select(source => Origin.Of(Catalog.Attractors[source]))];

    /// <summary>Whether the resting state meets the question's goal.</summary>
    public bool IsGoal(int rest) => rest >= 0 && Problem.Question?.Goal.IsMetBy(RestingStates[rest].Attractor) == true;

    public bool RisksAvoided(Measurement measured) => !Problem.Limits.Avoid.IsEmpty
        && Array.Exists(measured.Outcomes, outcome => outcome.To >= 0 && IsAvoided(RestingStates[outcome.To].Attractor));

    public bool IsAvoided(Attractor attractor) => !Problem.Limits.Avoid.IsEmpty && IsAvoided(Goal.Of(attractor));

    /// <param name="attractor">A goal that singles out an attractor.</param>
    public bool IsAvoided(Goal attractor) => IsAvoided(attractor.Pattern) || avoidedByState.Value.Contains(attractor);

    /// <summary>Whether every attractor within the pattern is avoided.</summary>
    public bool IsAvoided(Pattern pattern)
    {
        foreach (Pattern avoided in Problem.Limits.Avoid)
            if (avoided.Contains(pattern)) return true;
        return false;
    }

    public bool MayHoldAvoided(Pattern trapSpace) => Problem.Limits.Avoid.Any(avoided => avoided.Intersect(trapSpace) is not null);

    /// <summary>Whether every attractor in the trap space meets the question's goal, and is not avoided.</summary>
    public bool HoldsOnlyGoals(Pattern trapSpace) =>
        Problem.Question!.Goal is var goal && (goal.First is null || trapSpace.IsState) && goal.Pattern.Contains(trapSpace)
            && !MayHoldAvoided(trapSpace);

    public bool Allows(Pattern view, Intervention flips) => Switches.Allows(view, flips);

    /// <summary>When a step may be made: null for at once, then the states that it may wait for.</summary>
    public NetworkState?[] MomentsIn(RestingState rest) =>
        rest.View.IsState || Problem.UsesPseudoAttractors ? [null] : [null, .. Switches.MomentsOf(rest.Attractor)];

    public double CostOf(Intervention flips)
    {
        double ties = TieBreak * (flips.Genes.Length + (flips.Moment is null ? 0 : FlipsPerWait));
        return costs is null ? 1 + ties : TieBreak + ties + flips.Genes.Sum(number => costs[Switches.GeneOf(number)]);
    }

    /// <summary>What flipping the gene adds to the cost of a strategy whose steps are all full.</summary>
    public double ShareOfStep(int gene) => costs?[gene] ?? 1.0 / MaxFlips;

    /// <summary>The most of a strategy's cost that can be there only to settle ties.</summary>
    public double TieBreaksIn(double cost) => TieBreak * (1 + MaxFlips + FlipsPerWait) * Math.Min(MaxSteps, cost / Math.Max(1, CheapestStep));

    /// <summary>No strategy from the rest costs less: an input that differs from the goal changes only by being flipped.</summary>
    public double LeastCost(Pattern view)
    {
        int[] differing = view.Values.Xor(Needed.Values).Without(Needed.Free).And(Network.Inputs).GenesOn();
        int[] inputs = Problem.Network.IsMultiValued ? [.. Problem.Network.ComponentsOf(differing).Select(gene => gene.First)] : differing;
        if (inputs.Any(gene => !Flippable[gene])) return FailureCost;
        return Math.Max(CheapestStep, costs is null ? (inputs.Length + MaxFlips - 1) / MaxFlips : inputs.Sum(gene => costs[gene]));
    }

    /// <summary>
    /// In the paper's problem a cell cannot wait, so flipping any gene may be a way to another phase. Small models can afford to try.
    /// </summary>
    private bool MayFlipToPassTime() => Problem.UsesPseudoAttractors && Search.AbsorptionProbabilities.Fits(this);

    private HashSet<Goal> AttractorsOfAvoidedStates()
    {
        IEnumerable<NetworkState> states = Problem.Limits.Avoid.Where(avoided => avoided.IsState).Select(avoided => avoided.Values);
        return [.. states.Select(state => (State: state, End: Catalog.Checker.Follow(state))).Where(run => run.End.Contains(run.State))
            .Select(run => Goal.Of(run.End))];
    }

    /// <summary>Null where no gene costs anything.</summary>
    private static double[]? InUnitsOfCheapest(ImmutableArray<double> given)
    {
        double unit = given.Where(cost => cost > 0).DefaultIfEmpty().Min();
        return unit > 0 ? [.. given.Select(cost => cost / unit)] : null;
    }
}
