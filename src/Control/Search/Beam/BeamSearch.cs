using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Control.Search.Beam;

/// <summary>Beam search for one path from a rest to the goal, as deep as it takes. Each layer keeps the few best rests one step further on.</summary>
/// <remarks>
/// A gamble counts as a step to its likeliest good outcome, at a price that includes what its other outcomes are estimated to lose.
/// </remarks>
/// <param name="mdp">A problem with one question.</param>
/// <param name="generator">Proposes the steps.</param>
/// <param name="heuristic">Ranks the rests.</param>
/// <param name="measure">Finds where a step leads; null if it is to be sure and is not.</param>
/// <param name="job">The width, the cost to beat, and what is known already.</param>
internal sealed class BeamSearch(DecisionProcess mdp, ISuccessorGenerator generator, IHeuristic heuristic, Func<Trial, Measurement?> measure,
    SearchJob job)
{
    /// <summary>
    /// In steps: a gamble must promise this much more than a sure step, since a lab has to measure and to prepare for each outcome.
    /// </summary>
    public const double BranchPenalty = 0.04;

    // Layers without progress before the search gives up. More lets it cross wider plateaus, and wastes time in dead ends.
    private const int MostStalledLayers = 5;

    // Steps that may be measured for a layer: a fixed number, and more for each place in the beam.
    private const int MeasuredPerLayer = 24, MeasuredPerPlace = 6;

    // The estimate counts for a little more than the cost so far, so that cheap steps without progress do not fill the beam.
    private const double Greed = 1.1;

    // The first steps that are reported besides those of the path, so that value iteration can choose among gambles.
    private const int SpareFirstSteps = 6;

    // A stop in an oscillation of more states is a last resort. Genes that were left out of the question may multiply them.
    private const int MostStatesOfStop = 256;

    private readonly Goal goal = mdp.Problem.Question!.Goal;
    private readonly Dictionary<NetworkState, double> knownValues = job.Known.DistinctBy(known => known.Witness)
        .ToDictionary(known => known.Witness, known => known.Value);
    private readonly HashSet<int> closed = [];
    private readonly HashSet<ulong> visited = [];
    private readonly List<Measurement> firstSteps = [];
    private double costToBeat = job.CostToBeat;
    private Node? best;

    /// <summary>Whether the beam was never too narrow, so that a wider one would meet nothing new.</summary>
    public bool IsExhausted { get; private set; } = true;

    /// <summary>Estimates for the outcomes of the reported steps, corrected by what the path really cost.</summary>
    public Dictionary<int, double> Estimates { get; } = [];

    /// <summary>Whether a stop in the attractor is a last resort.</summary>
    public static bool IsLarge(Attractor attractor) => attractor.Size is not <= MostStatesOfStop;

    /// <summary>The steps of the cheapest path found, if it beats the job's cost, and some other first steps.</summary>
    public List<Measurement> From(int root, CancellationToken stop)
    {
        List<Node> layer = [new Node(root, Cost: 0, Remaining(root), Parent: null, Step: null)];
        Close(root);
        double nearest = layer[0].Estimate;
        for (int depth = 0, stalled = 0; depth < mdp.MaxSteps && layer.Count > 0 && !stop.IsCancellationRequested; depth++)
        {
            layer = NextLayer(layer, stop);
            double now = layer.Select(node => node.Estimate).DefaultIfEmpty(nearest).Min();
            stalled = now < nearest ? 0 : stalled + 1;
            nearest = Math.Min(nearest, now);
            if (stalled <= MostStalledLayers + job.Effort) continue;
            IsExhausted = false;
            break;
        }
        return Report();
    }

    private List<Node> NextLayer(List<Node> layer, CancellationToken stop)
    {
        // Successors are measured lazily, best first. One that is worse than it looked goes back into the queue.
        var queue = new PriorityQueue<(Node Parent, Successor Step, Node? Measured), double>();
        foreach (Node parent in layer.TakeWhile(_ => !stop.IsCancellationRequested))
        {
            foreach (Successor step in generator.From(parent.State, visited))
                queue.Enqueue((parent, step, null), parent.Cost + step.Value + (Greed - 1) * Math.Max(0, step.Value - mdp.CostOf(step.Flips)));
        }

        List<Node> next = [];
        int measurements = MeasuredPerLayer + MeasuredPerPlace * job.Width;
        while (queue.TryDequeue(out var entry, out _) && !stop.IsCancellationRequested)
        {
            if (next.Count == job.Width)
            {
                IsExhausted = false;
                break;
            }
            if (entry.Measured is { } node) Admit(node, entry.Step, next);
            else if (visited.Contains(entry.Step.End) || !CouldBeatBest(entry.Parent, entry.Step) || measurements-- <= 0) continue;
            else if (Measure(entry.Parent, entry.Step) is { } child) queue.Enqueue(entry with { Measured = child }, Priority(child, entry));
        }
        return next;
    }

    // A sure step keeps its turn, since its value has not changed.
    private static double Priority(Node child, (Node Parent, Successor Step, Node?) entry) =>
        child.Step!.Outcomes.Length == 1 ? double.NegativeInfinity : child.Cost + Greed * child.Estimate;

    private bool CouldBeatBest(Node parent, Successor step) => parent.Cost + mdp.CostOf(step.Flips) < costToBeat;

    private void Admit(Node node, Successor step, List<Node> layer)
    {
        RestingState rest = mdp.RestingStates[node.State];
        bool isGoal = goal.IsMetBy(rest.Attractor);
        double total = node.Cost + (isGoal ? 0 : knownValues.GetValueOrDefault(rest.Witness, mdp.FailureCost));
        if (total < Math.Min(costToBeat, mdp.FailureCost))
        {
            costToBeat = total;
            best = node;
        }
        if (isGoal) return;

        visited.Add(step.End);
        if (Close(node.State) && node.Cost + mdp.LeastCost(rest.View) < costToBeat) layer.Add(node);
    }

    private Node? Measure(Node parent, Successor step)
    {
        if (measure(new Trial(parent.State, step.Flips)) is not { } move) return null;
        Outcome[] away = Array.FindAll(move.Outcomes, outcome => outcome.To != parent.State);
        if (away.Length == 0 || mdp.RisksAvoided(move)) return null;
        if (!job.AllowsLastResorts && Array.Exists(away, StopsInLargeOscillation)) return null;
        if (parent.Parent is null && job.AllowsGambles && firstSteps.Count < SpareFirstSteps) firstSteps.Add(move);

        double leaves = away.Sum(outcome => outcome.Probability);
        double mean = away.Sum(outcome => outcome.Probability * Prospect(outcome.To)) / leaves;
        Outcome main = away.OrderBy(outcome => Prospect(outcome.To) > mean).ThenByDescending(outcome => outcome.Probability).First();
        if (main.To < 0) return null;

        bool isSure = away.Length == 1 || mean == 0;
        double regret = Math.Max(0, mean - Prospect(main.To)) + (isSure ? 0 : BranchPenalty * mdp.CheapestStep);
        return new Node(main.To, parent.Cost + mdp.CostOf(step.Flips) / leaves + regret, Remaining(main.To), parent, move);
    }

    private bool StopsInLargeOscillation(Outcome outcome) =>
        outcome.To >= 0 && mdp.RestingStates[outcome.To].Attractor is var end && IsLarge(end) && !goal.IsMetBy(end);

    /// <summary>The estimate, unless the rest is known to be a dead end or a risk.</summary>
    private double Prospect(int rest)
    {
        if (rest < 0) return mdp.FailureCost;
        bool isRisky = knownValues.TryGetValue(mdp.RestingStates[rest].Witness, out double known) && known > Limits.DefaultMaxSteps * mdp.TypicalStep;
        return isRisky ? known : Remaining(rest);
    }

    private double Remaining(int rest)
    {
        RestingState place = mdp.RestingStates[rest];
        if (goal.IsMetBy(place.Attractor)) return 0;
        return Math.Max(mdp.LeastCost(place.View), mdp.LastStepSlack + heuristic.Estimate(place.Witness.Words));
    }

    private bool Close(int rest)
    {
        visited.Add(CandidateScreen.Hash(mdp.RestingStates[rest].Witness.Words));
        return closed.Add(rest);
    }

    private List<Measurement> Report()
    {
        List<Measurement> moves = [];
        for (Node? node = best; node?.Step is not null; node = node.Parent)
        {
            moves.Add(node.Step);
            Estimate(node.Step, correction: Math.Max(0, costToBeat - node.Cost - node.Estimate));
        }
        foreach (Measurement move in firstSteps.Except(moves)) Estimate(move, correction: 0);
        return [.. moves.Union(firstSteps)];
    }

    private void Estimate(Measurement move, double correction)
    {
        foreach (Outcome outcome in move.Outcomes.Where(outcome => outcome.To >= 0))
            Estimates.TryAdd(outcome.To, Remaining(outcome.To) + Math.Min(correction, Limits.DefaultMaxSteps * mdp.TypicalStep));
    }

    /// <param name="State">Where the cell is.</param>
    /// <param name="Cost">The cost of coming here.</param>
    /// <param name="Estimate">The cost still to pay.</param>
    /// <param name="Parent">The node before; null at the root.</param>
    /// <param name="Step">The step from there.</param>
    private sealed record Node(int State, double Cost, double Estimate, Node? Parent, Measurement? Step);
}
