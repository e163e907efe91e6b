using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Schedules;

/// <summary>Turns a schedule into the plan for one source, measured in fresh runs and proved where that can be done.</summary>
/// <param name="mdp">A problem with one question.</param>
/// <param name="options">The seed, the threads and the runs.</param>
/// <param name="sources">How many sources share the runs and the work on proofs.</param>
/// <param name="stop">Cuts short the runs and the proofs.</param>
internal sealed class ScheduleWriter(DecisionProcess mdp, PlanOptions options, int sources, CancellationToken stop)
{
    // A dish can end in thousands of cell types; a step lists the likeliest.
    private const int MostOutcomes = 64;

    // The work on decision diagrams for all sources together, and the most cell types that a proof follows from one step to the next.
    private const long StepsForProofs = 5_000_000;
    private const int MostTypesFollowed = 256;

    private readonly Goal goal = mdp.Problem.Question!.Goal;
    private readonly DishSimulator[] simulators = Workers.Create(options.Threads, () => new DishSimulator(new DecisionProcess(mdp.Problem, stop)));
    private readonly FailureDiagnosis diagnosis = new(mdp, StepsForProofs / sources, stop);
    private readonly Dictionary<Goal, string> ids = mdp.Problem.Ids();

    /// <param name="origin">The source.</param>
    /// <param name="schedule">The steps; none to leave the cells alone.</param>
    /// <param name="isGuaranteed">Whether the schedule is already proved to work.</param>
    public Plan Write(Origin origin, Treatment[] schedule, bool isGuaranteed = false)
    {
        List<Attractor?[]> runs =
            [.. FreshRuns.InInstalments(simulators, options.RunsFor(sources), Rng.Stream(options.Seed, -1), Play, stop).SelectMany(some => some)];
        Tally tally = TallyOf(runs, schedule);
        Plan plan = Plan.Of(origin.States, Verdict.Found, tally) with
        {
            SourceId = origin.Attractor is null ? null : ids.GetValueOrDefault(Goal.Of(origin.Attractor)),
            IsSchedule = true,
        };
        isGuaranteed = isGuaranteed || (tally.Successes() == tally.Runs && CannotFail(origin, schedule));
        plan = plan with { IsGuaranteed = isGuaranteed, Caveats = isGuaranteed ? [] : [.. CaveatsOf(origin, runs, schedule)] };

        if (schedule.Length == 0 && tally.Successes() == tally.Runs) return plan with { Verdict = Verdict.AlreadyThere };
        if (schedule.Length == 0 || tally.Successes() == 0) return WithoutProtocol(plan, origin);
        return plan with
        {
            Steps = [.. schedule.Select((_, step) => StepOf(origin, schedule, step, runs))],
            StartingSteps = 1,
            LowerBound = LowerBound(origin),
        };

        List<Attractor?[]> Play(DishSimulator simulator, int count, ulong seed)
        {
            simulator.Rng.Reseed(seed);
            return [.. Enumerable.Range(0, count).Select(_ => simulator.Play(origin, schedule).ToArray())];
        }
    }

    private int LowerBound(Origin origin)
    {
        if (origin.Attractor is { } attractor && goal.IsMetBy(attractor)) return 0;
        double least = diagnosis.LeastSteps(origin);
        return double.IsFinite(least) ? (int)least : 1;
    }

    private Plan WithoutProtocol(Plan plan, Origin origin)
    {
        if (plan.Success.Estimate > 0)
            return plan with
            {
                Verdict = Verdict.NotFound,
                Advice = "Some cells arrive if they are left alone, and no step was found that brings more.",
            };
        var (verdict, advice) = diagnosis.Explain(origin);
        return plan with { Verdict = verdict, Advice = advice };
    }

    private Tally TallyOf(List<Attractor?[]> runs, Treatment[] schedule)
    {
        var tally = new Tally { Runs = runs.Count };
        int genes = schedule.Sum(treatment => mdp.Switches.Describe(treatment).Count());
        foreach (Attractor?[] ends in runs)
        {
            if (ends[^1] is not { } last) tally.Uncovered++;
            else if (Array.Exists(ends, end => mdp.IsAvoided(end!))) tally.Avoided++;
            else if (goal.IsMetBy(last))
            {
                tally.Arrive(schedule.Length);
                tally.Flips += genes;
            }
        }
        return tally;
    }

    private ProtocolStep StepOf(Origin origin, Treatment[] schedule, int step, List<Attractor?[]> runs)
    {
        bool isLast = step == schedule.Length - 1;
        Pattern any = Pattern.Any(mdp.Network.Size);
        StepOutcome Outcome(Attractor? end, int count)
        {
            double share = count / (double)runs.Count;
            if (end is null) return new StepOutcome(any, null, share, IsTarget: false, NextStep: null) { DoesNotRest = true };
            string? id = schedule[step].Kind == PerturbationKind.Permanent ? null : ids.GetValueOrDefault(Goal.Of(end));
            bool isTarget = isLast && goal.IsMetBy(end);
            return new StepOutcome(end.Pattern, id, share, isTarget, isLast ? null : step + 1) { Identity = Goal.Of(end), Witness = end.Witness };
        }

        var ends = runs.Select(run => run.ElementAtOrDefault(step)).GroupBy(end => end?.Key).OrderByDescending(same => same.Count());
        ImmutableArray<StepOutcome> outcomes = [.. ends.Take(MostOutcomes).Select(same => Outcome(same.First(), same.Count()))];
        string? sourceId = step == 0 && origin.Attractor is { } source ? ids.GetValueOrDefault(Goal.Of(source)) : null;
        return new ProtocolStep(step == 0 ? origin.States : any, sourceId, [.. mdp.Switches.Describe(schedule[step])], outcomes, Measure: [],
            runs.Count)
        {
            Perturbation = schedule[step].Kind,
            Treatment = schedule[step],
        };
    }

    /// <summary>Whether it is proved that every cell arrives, and none rests in an avoided cell type.</summary>
    public bool CannotFail(Origin origin, Treatment[] schedule)
    {
        var reach = new StepReach(mdp.Catalog.Checker, new Budget(StepsForProofs / sources, stop));
        var nothing = new Treatment(PerturbationKind.Instant, Pattern.Any(mdp.Network.Size));
        bool restsFirst = schedule.Length == 0 || (origin.Attractor is null && !mdp.Switches.AreHolds);
        Treatment[] steps = restsFirst ? [nothing, .. schedule] : schedule;

        List<Origin> places = [origin];
        Pattern? held = null;
        foreach (var (number, treatment) in steps.Index())
        {
            bool isLast = number == steps.Length - 1;
            List<Attractor> ends = [];
            foreach (Origin place in places)
            {
                if (isLast && mdp.HoldsOnlyGoals(StepReach.Bound(mdp.Network, place.States, treatment, held))) continue;
                if (reach.Ends(place, treatment, held) is not { } some) return false;
                ends.AddRange(some);
            }
            if (ends.Exists(mdp.IsAvoided) || (isLast && !ends.TrueForAll(goal.IsMetBy))) return false;
            places = [.. ends.DistinctBy(end => end.Key).Select(Origin.Of)];
            held = treatment.HeldAfter(held);
            if (!isLast && places.Count > MostTypesFollowed) return false;
        }
        return true;
    }

    private IEnumerable<string> CaveatsOf(Origin origin, List<Attractor?[]> runs, Treatment[] schedule)
    {
        Attractor[] treated = [.. runs.SelectMany(ends => ends[..^1]).Append(origin.Attractor).OfType<Attractor>().Distinct()];
        if (treated.Concat(runs.Select(ends => ends[^1])).Any(attractor => attractor is { IsProved: false })) yield return Caveat.EstimatedAttractor;
        if (schedule.Length == 0) yield break;
        if (!Array.TrueForAll(treated, RandomMoments.AreExactIn) || Array.Exists(simulators, simulator => simulator.HasReleasedInLargeOscillation))
            yield return Caveat.SimulatedMoment;
        if (!mdp.Problem.Limits.Avoid.IsEmpty) yield return Caveat.AvoidedIsEstimated;
    }
}
