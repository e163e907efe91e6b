using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;

namespace PbnStac.Control.Schedules;

/// <summary>Finds the single held steps that are guaranteed, with the fewest genes or the least cost, and makes plans of them.</summary>
internal sealed class GuaranteedSteps(DecisionProcess mdp, ScheduleWriter writer, PlanOptions options, CancellationToken stop)
{
    // The smallest sets that are listed to choose from: a few at first, and more if none of those will do. Each costs a proof.
    private const int SetsPerAlternative = 3, MostSets = 200;

    // Beyond this many sources, plans have no alternatives.
    private const int MostSourcesWithAlternatives = 4;

    private readonly Goal goal = mdp.Problem.Question!.Goal;

    // The search for sets knows only markers. It cannot keep clear of cell types, or tell twins apart.
    private bool NeedsOwnProof => !mdp.Problem.Limits.Avoid.IsEmpty || (goal.First is not null && !goal.Pattern.IsState);

    /// <summary>The plan for one of so many sources; null where no guaranteed step was found.</summary>
    public Plan? PlanFor(Origin origin, int sources)
    {
        if (origin.Attractor is { } attractor && goal.IsMetBy(attractor)) return writer.Write(origin, []);
        int wanted = sources <= MostSourcesWithAlternatives ? Math.Min(options.Alternatives, Alternatives.MostKept) : 0;
        List<Treatment[]> steps = For([origin], wanted);
        if (steps.Count == 0) return null;

        Plan plan = writer.Write(origin, steps[0], isGuaranteed: true);
        if (steps[0].Length == 0) return plan;
        IEnumerable<Plan> others = LeastAlike(steps).Take(wanted).TakeWhile(_ => !stop.IsCancellationRequested)
            .Select(step => writer.Write(origin, step, isGuaranteed: true));
        Plan AsAlternative(Plan other) => other with { Without = [.. plan.Genes(mdp.Problem.Network).Except(other.Genes(mdp.Problem.Network))] };
        return plan with { Alternatives = [.. others.Select(AsAlternative)] };
    }

    /// <summary>Schedules of one step, or of none, that are proved to serve all the origins; the best first.</summary>
    public List<Treatment[]> For(Origin[] origins, int alternatives = 0)
    {
        if (mdp.HasCosts) return Search(origins, ControlOptions.DefaultMaxSets).Steps;
        var (steps, isCutShort) = Search(origins, mostSets: 1 + SetsPerAlternative * alternatives);
        return steps.Count == 0 && isCutShort ? Search(origins, MostSets).Steps : steps;
    }

    private (List<Treatment[]> Steps, bool IsCutShort) Search(Origin[] origins, int mostSets)
    {
        Limits limits = mdp.Problem.Limits;
        CellSource[] sources =
            [.. origins.Select(origin => origin.Attractor is null ? new CellSource(origin.States) : CellSource.Of(origin.Attractor))];
        var question = new HoldQuestion(mdp.Problem.Network, sources, goal.Pattern, limits.Perturbation);
        var search = new ControlOptions
        {
            Limits = limits with { Avoid = [] },
            SmallestOnly = !NeedsOwnProof && !mdp.HasCosts,
            MaxSets = mostSets,
            TimeLimit = null,
            Seed = options.Seed,
            Progress = options.Progress,
        };
        ControlList list = new ControlSearch(question, search) { WantsNearest = false }.Run(stop);
        Treatment[] StepOf(ControlSet set) => set.Holds.IsEmpty ? [] : [new Treatment(limits.Perturbation, set.Held)];
        bool Serves(Treatment[] step) => !NeedsOwnProof || Array.TrueForAll(origins, origin => writer.CannotFail(origin, step));
        return ([.. list.Sets.Where(set => set.IsGuaranteed).Take(MostSets).Select(StepOf).Where(Serves)], list.IsCutShort);
    }

    /// <summary>The other steps, each time the one that has the fewest of the genes used so far.</summary>
    private static IEnumerable<Treatment[]> LeastAlike(List<Treatment[]> steps)
    {
        int[] GenesOf(Treatment[] step) => step[0].Values.HeldGenes();
        HashSet<int> used = [.. GenesOf(steps[0])];
        List<Treatment[]> left = [.. steps.Skip(1).Where(step => !used.IsSubsetOf(GenesOf(step)))];
        while (left.MinBy(step => GenesOf(step).Count(used.Contains)) is { } next)
        {
            left.Remove(next);
            used.UnionWith(GenesOf(next));
            yield return next;
        }
    }
}
