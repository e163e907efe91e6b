using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Reads the steps for one source and goal out of a strategy.</summary>
internal sealed class ProtocolWriter(Problem problem, Strategy strategy)
{
    private readonly Dictionary<Goal, string> ids = problem.Ids();
    private readonly Switches switches = new(problem);
    private readonly Lazy<AttractorChecker> checker = new(() => new AttractorChecker(CompiledNetwork.Of(problem.Network)));

    public string? IdOf(Goal attractor) => ids.GetValueOrDefault(attractor);

    /// <summary>The steps in breadth-first order, likelier outcomes first.</summary>
    public ImmutableArray<ProtocolStep> Steps(IEnumerable<int> starts, int goal)
    {
        var order = new Renumbering();
        foreach (int state in starts.Where(state => strategy.ChoiceAt(state, goal) is not null)) order.Of(state);
        var steps = ImmutableArray.CreateBuilder<ProtocolStep>();
        while (steps.Count < order.Order.Count) steps.Add(StepIn(order.Order[steps.Count], goal, order));
        return steps.ToImmutable();
    }

    private ProtocolStep StepIn(int number, int goal, Renumbering order)
    {
        StrategyState state = strategy.States[number];
        Measurement choice = strategy.ChoiceAt(number, goal)!;
        IEnumerable<Outcome> likeliestFirst = choice.Outcomes.OrderByDescending(outcome => outcome.Probability).ThenBy(outcome => outcome.To);
        ImmutableArray<StepOutcome> outcomes = [.. likeliestFirst.Select(outcome => Describe(outcome, goal, order))];

        // Only cell types are told apart, not the phases of one. Two that both finish the protocol need not be.
        StepOutcome[] types = [.. outcomes.Where(outcome => !outcome.DoesNotRest).DistinctBy(outcome => outcome.Identity)];
        Pattern[] patterns = [.. types.Select(outcome => outcome.Identity!.Pattern)];
        bool Matters(int a, int b) => !(types[a].IsTarget && types[b].IsTarget);
        int[] measured = DistinguishingGenes.ToMeasure(patterns, Matters, strategy.Goals[goal].Pattern);
        int[] watched = DistinguishingGenes.ToWatch(patterns, Matters, type => checker.Value.Follow(types[type].Witness!));

        int? samples = choice.Samples == Measurement.Exact ? null : choice.Samples;
        ImmutableArray<Flip> flips = [.. switches.Describe(state.View, choice.Flips)];
        return new ProtocolStep(choice.Flips.ViewAt(state.View), IdOf(state.Attractor), flips, outcomes, Ids(measured), samples)
        {
            Perturbation = problem.Limits.Perturbation,
            Watch = Ids(watched),
            Oscillating = Ids(state.Attractor.Pattern.Free.GenesOn()),
            Treatment = switches.TreatmentOf(state.View, choice.Flips),
            Witness = state.Witness,
        };
    }

    private StepOutcome Describe(Outcome outcome, int goal, Renumbering order)
    {
        if (outcome.To < 0) return new StepOutcome(Pattern.Any(problem.Network.Size), null, outcome.Probability, false, null) { DoesNotRest = true };
        StrategyState end = strategy.States[outcome.To];
        int? next = strategy.ChoiceAt(outcome.To, goal) is null ? null : order.Of(outcome.To);
        return new StepOutcome(end.View, IdOf(end.Attractor), outcome.Probability, strategy.Goals[goal].IsMetBy(end.Attractor), next)
        {
            Identity = end.Attractor,
            Witness = end.Witness,
        };
    }

    private static ImmutableArray<GeneId> Ids(int[] genes) => [.. genes.Select(gene => new GeneId(gene))];
}
