using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Control.Strategies;

/// <summary>Anything that picks interventions. Safe to call from several threads.</summary>
internal interface IAgent
{
    /// <summary>What to do in each rest to reach the goal; null where the agent has nothing to offer.</summary>
    Intervention?[] Choose(IReadOnlyList<RestingState> rests, Goal goal);
}

/// <summary>Looks interventions up in a strategy.</summary>
internal sealed class StrategyAgent(Strategy strategy) : IAgent
{
    private readonly Dictionary<(Pattern, Goal), int> places = strategy.States.Index()
        .ToDictionary(place => (place.Item.View, place.Item.Attractor), place => place.Index);
    private readonly Dictionary<Goal, int> goals = strategy.Goals.Index().ToDictionary(goal => goal.Item, goal => goal.Index);

    public Intervention?[] Choose(IReadOnlyList<RestingState> rests, Goal goal) => goals.TryGetValue(goal, out int target)
        ? [.. rests.Select(rest => places.TryGetValue((rest.View, Goal.Of(rest.Attractor)), out int place)
            ? strategy.ChoiceAt(place, target)?.Flips
            : null)]
        : new Intervention?[rests.Count];
}
