using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Models;

namespace PbnStac.Control.Schedules;

/// <summary>Conformant planning by beam search over dishes: the fixed steps after which the largest share of cells meets the goal.</summary>
internal sealed class ScheduleSearch
{
    // A step has to gain this share of the cells, and a gene this much. Less gives longer schedules for the last few cells.
    private const double PriceOfStep = 2e-4, PriceOfGene = 1e-5;

    // The first pass is narrow and quick. If it leaves something to gain, the second is this wide and tries this many times the candidates.
    private const int WideBeam = 4, WideEffort = 4;

    // Layers without progress before a pass ends.
    private const int MostStalledLayers = 3;

    // In the ranking, a cell that can never arrive counts as this many that have yet to.
    private const double WorthOfDeadEnd = 4;

    // The best schedules race in so many fresh runs. One wins over a cheaper one only by so many standard errors.
    private const int Contenders = 6, RunsOfRace = 3000;
    private const double Significant = 2;

    private readonly DecisionProcess mdp;
    private readonly Origin[] origins;
    private readonly Goal goal;
    private readonly DishSimulator simulator;
    private readonly TreatmentScreen screen;
    private readonly TreatmentFinder finder;
    private readonly CancellationToken stop;
    private readonly Dictionary<(Pattern, Pattern?), bool> deadEnds = [];
    private readonly List<Node> found = [];

    public ScheduleSearch(DecisionProcess mdp, Origin[] origins, ulong seed, CancellationToken stop)
    {
        this.mdp = mdp;
        this.origins = origins;
        this.stop = stop;
        goal = mdp.Problem.Question!.Goal;
        simulator = new DishSimulator(mdp);
        simulator.Rng.Reseed(seed);
        Pattern reference = mdp.Problem.Question.TargetExamples.Length == 0
            ? goal.Pattern
            : new ReferenceAttractor(new CellSimulator(mdp)).Near(origins[0].States.Values, isLaterSearch: false);
        screen = new TreatmentScreen(mdp, simulator, reference);
        finder = new TreatmentFinder(mdp, screen, reference, simulator.Rng);
    }

    /// <summary>The best schedule found; it is empty where no step helps.</summary>
    /// <param name="proposals">Schedules to start from, whose steps are also tried on their own.</param>
    public Treatment[] Run(IReadOnlyList<Treatment[]> proposals)
    {
        var root = new Node(new Dish([.. origins.Select(origin => new CellGroup(origin, 1.0 / origins.Length))]), [], Score: 0);
        found.Add(root with { Score = simulator.Success(origins, [], RunsOfRace / Contenders, stop) });
        foreach (Treatment[] schedule in proposals) Follow(root, schedule);

        Treatment[] proposed = [.. proposals.SelectMany(schedule => schedule).Distinct().Take(4 * Contenders)];
        Pass(root, proposed, width: 1, effort: 1);
        Pass(root, proposed, WideBeam, WideEffort);
        return Race();
    }

    private double BestScore => found.Max(node => node.Score);

    private void Follow(Node node, Treatment[] schedule)
    {
        foreach (Treatment treatment in schedule.Take(mdp.MaxSteps))
        {
            if (Child(node, treatment) is not { } child) return;
            found.Add(node = child);
        }
    }

    private void Pass(Node root, Treatment[] proposed, int width, int effort)
    {
        HashSet<string> seen = [];
        List<Node> layer = [root];
        double nearest = double.MaxValue;
        for (int depth = 1, stalled = 0; depth <= mdp.MaxSteps && stalled < MostStalledLayers && CouldWinAt(depth); depth++)
        {
            double before = BestScore;
            List<Node> children = Children(layer, proposed, depth == 1 ? effort : 1);
            found.AddRange(children);
            children.RemoveAll(child => !seen.Add(child.Dish.Signature()));
            if (children.Count == 0) return;

            // The beam keeps the dishes that are nearest the goal, and half as many that have the most cells there.
            layer = [.. children.OrderBy(Remaining).Take(width).Union(children.Take(width / 2))];
            stalled = BestScore > before || Remaining(layer[0]) < nearest * (1 - PriceOfStep) ? 0 : stalled + 1;
            nearest = Math.Min(nearest, Remaining(layer[0]));
        }
    }

    private bool CouldWinAt(int depth) => 1 - depth * PriceOfStep - PriceOfGene > BestScore && !stop.IsCancellationRequested;

    /// <summary>Best first.</summary>
    private List<Node> Children(List<Node> layer, Treatment[] proposed, int effort)
    {
        List<Node> children = [];
        foreach (Node parent in layer)
        {
            IEnumerable<Treatment> repeated = mdp.Problem.Limits.Perturbation == PerturbationKind.Permanent ? [] : parent.Steps.TakeLast(Contenders);
            IEnumerable<Treatment> treatments = finder.For(parent.Dish, effort, stop).Union(repeated).Union(proposed);
            children.AddRange(treatments.TakeWhile(_ => !stop.IsCancellationRequested).Select(treatment => Child(parent, treatment)).OfType<Node>());
        }
        return [.. children.OrderByDescending(child => child.Score)];
    }

    private Node? Child(Node parent, Treatment treatment)
    {
        if (simulator.After(parent.Dish, treatment) is not { Groups.Length: > 0 } dish) return null;
        Treatment[] steps = [.. parent.Steps, treatment];
        return new Node(dish, steps, dish.ShareAt(goal) - Price(steps));
    }

    private double Price(Treatment[] steps) =>
        PriceOfStep * steps.Length + PriceOfGene * steps.Sum(step => mdp.Problem.Network.ComponentsOf(step.Values.HeldGenes()).Sum(PriceOf));

    private double PriceOf(Component gene) => mdp.ShareOfStep(gene.First) * mdp.MaxFlips / mdp.TypicalStep;

    private double Remaining(Node node)
    {
        double lost = 1 - node.Dish.Groups.Sum(group => group.Share);
        return WorthOfDeadEnd * lost + node.Dish.Groups.Sum(group => group.Share * Remaining(group.Origin, node.Dish.Held));
    }

    private double Remaining(Origin origin, Pattern? held)
    {
        if (goal.IsMetBy(origin.Attractor!)) return 0;
        if (!deadEnds.TryGetValue((origin.States, held), out bool isDeadEnd))
            deadEnds[(origin.States, held)] = isDeadEnd = ImpossibilityProofs.StuckGenes(mdp, origin.States, goal).Length > 0;
        return isDeadEnd ? WorthOfDeadEnd : 1 + screen.Distance(origin.Attractor!.Witness.Words);
    }

    /// <summary>The search's own samples flatter whatever they chose, so the best few are measured afresh.</summary>
    private Treatment[] Race()
    {
        Node[] best = [.. found.OrderByDescending(node => node.Score).DistinctBy(node => string.Join(' ', node.Steps.Select(step => step.Values)))
            .Take(Contenders)];
        if (stop.IsCancellationRequested) return best[0].Steps;

        // A failure too rare for the search to have seen may be mended by doing the last step again.
        List<Treatment[]> contenders = [.. best.Select(node => node.Steps), []];
        bool mayRepeat = mdp.Problem.Limits.Perturbation != PerturbationKind.Permanent && best[0].Steps.Length < mdp.MaxSteps;
        if (mayRepeat && best[0].Steps is [.., Treatment last] && Child(best[0], last) is { } repeated) contenders.Add(repeated.Steps);

        (Treatment[] Steps, double Share) winner = ([], -1);
        foreach (Treatment[] steps in contenders.OrderBy(Price))
        {
            double share = simulator.Success(origins, steps, RunsOfRace, stop);
            if (stop.IsCancellationRequested) return best[0].Steps;
            if (winner.Share < 0 || IsClearlyAbove(share, winner.Share)) winner = (steps, share);
            if (winner.Share == 1) break;
        }
        return winner.Steps;
    }

    private static bool IsClearlyAbove(double share, double other)
    {
        double error = Math.Sqrt((share * (1 - share) + other * (1 - other)) / RunsOfRace);
        return share > other && (share == 1 || other == 0 || share - other > Significant * error);
    }

    /// <param name="Dish">Where the steps leave the cells.</param>
    /// <param name="Steps">The schedule.</param>
    /// <param name="Score">The share at the goal, less the price of the steps.</param>
    private sealed record Node(Dish Dish, Treatment[] Steps, double Score);
}
