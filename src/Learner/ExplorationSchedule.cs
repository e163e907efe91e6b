using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>Epsilon, which falls linearly and is raised again by the exploration probability boost (EPB).</summary>
internal static class ExplorationSchedule
{
    public static ExplorationState After(this ExplorationState state, int updates, TrainingSettings settings)
    {
        double fall = updates * (1 - settings.FinalEpsilon) / settings.EpsilonUpdates;
        return state with { Epsilon = Math.Max(settings.FinalEpsilon, state.Epsilon - fall) };
    }

    public static ExplorationState Boost(this ExplorationState state, int registered, TrainingSettings settings)
    {
        if (registered <= state.BoostedFor || settings.BoostedEpsilon == 0) return state;
        return new ExplorationState(Math.Max(state.Epsilon, settings.BoostedEpsilon), BoostedFor: registered, state.Boosts + 1);
    }
}
