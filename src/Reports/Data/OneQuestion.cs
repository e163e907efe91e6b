using System.Collections.Immutable;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>Surveys the answer to one question, with the very plans that <c>plan</c> prints.</summary>
internal sealed class OneQuestion
{
    private readonly Problem problem;
    private readonly Goal goal;
    private readonly DecisionProcess mdp;
    private readonly Origin[] origins;
    private readonly Dictionary<Goal, KnownAttractor> listed;
    private readonly Dictionary<char, int> named = [];
    private readonly ProtocolBook book;

    private OneQuestion(Problem problem, IReadOnlyList<Plan> plans)
    {
        this.problem = problem;
        goal = problem.Question!.Goal;
        mdp = new DecisionProcess(problem with { UsesPseudoAttractors = false });
        origins = mdp.Origins();
        listed = problem.Attractors.DistinctBy(known => known.Identity).ToDictionary(known => known.Identity);
        book = new ProtocolBook(CellsOf(plans));
    }

    /// <summary>A run that was trained for one target.</summary>
    public static Survey Survey(RunData run, PlanOptions options, CancellationToken stop)
    {
        Problem problem = run.Problem();
        Strategy trained = run.Checkpoint.Strategy;
        ImmutableArray<Plan> plans =
            Reprogramming.Describe(problem with { UsesPseudoAttractors = false }, OnePhaseEach.Of(trained), options, stop);
        Evaluation overall = run.Result?.Refined ?? Data.Survey.Judge(problem, trained, options, stop);
        return Survey(problem, plans) with
        {
            Overall = overall,
            IsSearchedAgain = problem.Limits.Perturbation != PerturbationKind.Instant || !trained.HasOnlyFixedPoints(),
        };
    }

    /// <param name="problem">A problem with one question.</param>
    /// <param name="plans">One for each of its origins, in order.</param>
    public static Survey Survey(Problem problem, IReadOnlyList<Plan> plans)
    {
        var question = new OneQuestion(problem, plans);
        IEnumerable<string> caveats = plans.SelectMany(plan => plan.Caveats).Distinct();
        return new(problem, question.book, [question.TargetOf(plans)]) { Caveats = [.. caveats] };
    }

    private Target TargetOf(IReadOnlyList<Plan> plans)
    {
        int? cell = goal.First is null ? null : Array.FindIndex(book.Cells, cell => !cell.IsStart && cell.Identity == goal);
        string name = cell is int one ? book.Cells[one].Name : $"any cell type with {Markers()}";
        return new(name, cell, [.. plans.Select(RouteOf)]);
    }

    // Under lasting holds, an id stands for its attractor's steady genes.
    private string Markers() => problem.Limits.Perturbation == PerturbationKind.Permanent
        && problem.Attractors.FirstOrDefault(known => known.Identity.Pattern == goal.Pattern) is { } same
            ? $"the steady genes of {same.Id}"
            : Words.Values(problem.Network, goal.Pattern);

    private Route RouteOf(Plan plan, int source)
    {
        if (plan.Verdict != Verdict.Found)
        {
            bool someArrive = plan.Advice is not null && plan.Success.Estimate > 0;
            string untreated = someArrive ? $" Share of cells that arrive: {Words.WithInterval(plan.Success)}." : "";
            return new Route(source, plan.Verdict) { Advice = plan.Advice is null ? null : plan.Advice + untreated };
        }

        return new Route(source, plan.Verdict)
        {
            Guide = book.Add(plan.Steps, source),
            Trials = Trials.Of(plan),
            Plan = plan,
            Alternatives = [.. plan.Alternatives.Select(other => RouteOf(other, source))],
        };
    }

    /// <summary>
    /// The sources in the plans' order, then the targets and the other attractors on the way. Those without ids become S1, T1, W1 and so on.
    /// </summary>
    private Cell[] CellsOf(IReadOnlyList<Plan> plans)
    {
        Cell[] sources = [.. origins.Select(SourceCell)];
        Dictionary<string, Goal> identityOf = problem.Attractors.ToDictionary(known => known.Id, known => known.Identity);
        IEnumerable<(Goal Identity, bool IsTarget)> met = plans.SelectMany(plan => plan.Alternatives.Prepend(plan))
            .SelectMany(plan => plan.Steps)
            .SelectMany(step => step.Outcomes)
            .Where(outcome => !outcome.DoesNotRest)
            .Select(outcome => (outcome.AttractorId is { } id ? identityOf[id] : ProtocolBook.IdentityOf(outcome), outcome.IsTarget))
            .Concat(goal.First is null ? [] : [(goal, true)]);

        HashSet<Goal> known = [.. sources.Where(source => !source.IsStart).Select(source => source.Identity)];
        IEnumerable<Cell> others = met.Select(end => (end.Identity, IsTarget: end.IsTarget || goal.IsMetBy(end.Identity)))
            .OrderBy(end => !end.IsTarget)
            .Where(end => known.Add(end.Identity))
            .Select(end => CellOf(end.Identity, end.IsTarget ? 'T' : 'W', witness: null, end.IsTarget));
        return [.. sources, .. others];
    }

    private Cell SourceCell(Origin origin)
    {
        if (origin.Attractor is { } attractor) return CellOf(Goal.Of(attractor), 'S', attractor.Witness, goal.IsMetBy(attractor));
        bool isAny = origin.States == problem.Network.Held;
        return new Cell(isAny ? "any" : "start", new Goal(origin.States), isAny ? "any" : problem.Network.Format(origin.States), Known: null)
        {
            IsStart = true,
            Open = origin.States.Free.GenesOn(),
        };
    }

    private Cell CellOf(Goal identity, char role, NetworkState? witness, bool isTarget)
    {
        if (listed.TryGetValue(identity, out KnownAttractor? known)) return Cell.Of(known, mdp);
        named[role] = named.GetValueOrDefault(role) + 1;
        return new Cell($"{role}{named[role]}", identity, problem.Network.Format(witness ?? identity.Pattern.Values), Known: null)
        {
            IsTarget = isTarget,
            IsAvoided = mdp.IsAvoided(identity),
            Open = identity.First is null ? identity.Pattern.Free.Without(mdp.Relevant).GenesOn() : [],
        };
    }
}
