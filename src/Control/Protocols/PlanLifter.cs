using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Restates the plans of a reduced question for the whole network.</summary>
/// <remarks>A gene that was left out is given the value that it is proved to have at each step, and * where it may have either.</remarks>
internal sealed class PlanLifter(Reduction reduction)
{
    private readonly CompiledNetwork network = CompiledNetwork.Of(reduction.Whole.Network);
    private readonly Dictionary<string, Pattern> listed = reduction.Whole.Attractors.ToDictionary(known => known.Id, known => known.Identity.Pattern);

    /// <summary>A plan for each source of the whole question. Sources that differ only in what was left out share their protocol.</summary>
    public ImmutableArray<Plan> Lift(IReadOnlyList<Plan> plans)
    {
        if (reduction.Whole.Question!.Start is { } start) return [Lift(plans[0], start)];
        var whole = new DecisionProcess(reduction.Whole);
        var reduced = new DecisionProcess(reduction.Reduced);
        Dictionary<int, Plan> planOf = reduced.Sources().Zip(plans).ToDictionary();
        var lifted = ImmutableArray.CreateBuilder<Plan>();
        foreach (Attractor source in whole.Sources().Select(number => whole.Catalog.Attractors[number]))
        {
            int rest = reduced.Catalog.Locate(reduction.Project(source.Witness));
            lifted.Add(Lift(planOf[reduced.RestingStates[rest].Owner], source.Pattern));
        }
        return lifted.ToImmutable();
    }

    private Plan Lift(Plan plan, Pattern source)
    {
        Pattern any = Pattern.Any(network.Size);
        Pattern[] states = plan.IsSchedule ? [.. plan.Steps.Select((_, i) => i == 0 ? source : any)] : StatesOfSteps(plan, source);
        return plan with
        {
            Source = source,
            Steps = [.. plan.Steps.Select((step, i) => Lift(step, states[i]))],
            Without = [.. plan.Without.Select(reduction.Lift)],
            Alternatives = [.. plan.Alternatives.Select(other => Lift(other, source))],
        };
    }

    private ProtocolStep Lift(ProtocolStep step, Pattern state)
    {
        Pattern reach = Reach(step, state);
        return step with
        {
            State = state,
            Flips = [.. step.Flips.Select(flip => flip with { Gene = reduction.Lift(flip.Gene) })],
            Measure = [.. step.Measure.Select(reduction.Lift)],
            Watch = [.. step.Watch.Select(reduction.Lift)],
            Oscillating = [.. step.Oscillating.Select(reduction.Lift)],
            Treatment = Lift(step.Treatment!),
            Witness = null,
            Outcomes = [.. step.Outcomes.Select(outcome => outcome with { State = End(outcome, reach), Identity = null, Witness = null })],
        };
    }

    /// <summary>For each step, the smallest pattern that covers all the ways of coming to it.</summary>
    private Pattern[] StatesOfSteps(Plan plan, Pattern source)
    {
        var states = new Pattern?[plan.Steps.Length];
        var changed = new Queue<int>(Enumerable.Range(0, plan.StartingSteps));
        foreach (int start in changed) states[start] = reduction.Lift(plan.Steps[start].State, source);
        while (changed.TryDequeue(out int step))
        {
            Pattern reach = Reach(plan.Steps[step], states[step]!);
            foreach (StepOutcome outcome in plan.Steps[step].Outcomes)
            {
                if (outcome.NextStep is not int next) continue;
                Pattern covering = Cover(reduction.Lift(plan.Steps[next].State, End(outcome, reach)), states[next]);
                if (covering == states[next]) continue;
                states[next] = covering;
                changed.Enqueue(next);
            }
        }
        return states!;
    }

    /// <summary>A trap space that the cell stays in during the step.</summary>
    private Pattern Reach(ProtocolStep step, Pattern state) =>
        network.TrapSpaceAround(Lift(step.Treatment!).AppliedTo(RestsFirst ? network.TrapSpaceAround(state) : state));

    private bool RestsFirst => reduction.Whole is { Question.Start: not null, Limits.Perturbation: PerturbationKind.Instant };

    private Treatment Lift(Treatment treatment) => treatment with { Values = reduction.Lift(treatment.Values, Pattern.Any(network.Size)) };

    private Pattern End(StepOutcome outcome, Pattern reach)
    {
        if (outcome.AttractorId is { } id) return reduction.Lift(outcome.State, listed[id]);
        if (outcome.DoesNotRest) return Pattern.Any(network.Size);

        // Only the genes that were left out follow their rules here: the others are known, and may be held.
        Pattern steady = reduction.Lift(outcome.State, Pattern.Any(network.Size));
        Pattern end = network.TrapSpaceAround(reduction.Lift(outcome.State, reach), held: steady);
        return reduction.Lift(outcome.State, network.Percolate(end));
    }

    private static Pattern Cover(Pattern a, Pattern? b) => b is null ? a : new(a.Values, a.Free.Or(b.Free).Or(a.Values.Xor(b.Values)));
}
