using System.Collections.Immutable;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>Surveys a run that was trained for one target, with the very plans that <c>plan</c> prints.</summary>
internal static class OneQuestion
{
    public static Survey Survey(RunData run, PlanOptions options, CancellationToken stop)
    {
        Problem problem = run.Problem();
        Strategy strategy = run.Checkpoint.Strategy;
        Goal goal = problem.Question!.Goal;
        ImmutableArray<Plan> plans = new PlanWriter(options)
            .Write(problem, strategy, stop);
        var book = new ProtocolBook(CellsOf(problem, strategy, plans));

        Route RouteOf(Plan plan, int source) => plan.Verdict != Verdict.Found
            ? new Route(source, plan.Verdict) { Advice = plan.Advice }
            : new Route(source, plan.Verdict)
            {
                Guide = book.Add(plan.Steps),
                Starts = [.. Enumerable.Range(0, plan.StartingSteps)],
                Trials = Trials.Of(plan),
                Without = [.. plan.Without.Select(gene => problem.Network.ComponentOf(gene).Index).Distinct()],
                Alternatives = [.. plan.Alternatives.Select(other => RouteOf(other, source))],
            };

        int? cell = goal.First is null ? null : Array.FindIndex(book.Cells, cell => cell.Identity == goal);
        string name = cell is int one ? book.Cells[one].Name : $"any cell type with {Words.Values(problem.Network, goal.Pattern)}";
        return new(problem, book, [new Target(name, cell, [.. plans.Select(RouteOf)])], Data.Survey.Judge(run, problem, options, stop));
    }

    /// <summary>
    /// The sources in the plans' order, then the targets and the other attractors on the way. Those without ids become S1, T1, W1 and so on.
    /// </summary>
    private static Cell[] CellsOf(Problem problem, Strategy strategy, ImmutableArray<Plan> plans)
    {
        var mdp = new DecisionProcess(problem);
        Goal goal = problem.Question!.Goal;
        Dictionary<Goal, KnownAttractor> listed = problem.Attractors.ToDictionary(known => known.Identity);
        (Goal Identity, NetworkState Witness)[] sources =
            [.. mdp.Sources().Select(source => mdp.Catalog.Attractors[source]).Select(source => (Goal.Of(source), source.Witness))];

        StepOutcome[] outcomes =
            [.. plans.SelectMany(plan => plan.Alternatives.Prepend(plan)).SelectMany(plan => plan.Steps).SelectMany(step => step.Outcomes)];
        HashSet<Pattern> states = [.. outcomes.Select(outcome => outcome.State)];
        HashSet<string?> ids = [.. outcomes.Select(outcome => outcome.AttractorId)];
        IEnumerable<(Goal Identity, NetworkState Witness)> met = problem.Attractors.Where(known => ids.Contains(known.Id))
            .Select(known => (known.Identity, known.Witness))
            .Concat(strategy.States.Where(place => states.Contains(place.View)).Select(place => (place.Attractor, place.Witness)))
            .Concat(goal.First is null ? [] : [(goal, goal.First)]);

        Dictionary<char, int> counts = [];
        return [.. sources.Concat(met.OrderBy(other => !goal.IsMetBy(other.Identity))).DistinctBy(cell => cell.Identity).Select((cell, i) =>
        {
            if (listed.TryGetValue(cell.Identity, out KnownAttractor? known)) return Cell.Of(known);
            char role = i < sources.Length ? 'S' : goal.IsMetBy(cell.Identity) ? 'T' : 'W';
            counts[role] = counts.GetValueOrDefault(role) + 1;
            return new Cell($"{role}{counts[role]}", cell.Identity, problem.Network.Format(cell.Witness), Known: null);
        })];
    }
}
