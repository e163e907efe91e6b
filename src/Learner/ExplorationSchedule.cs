namespace PbnStac.Learner;

/// <summary>Epsilon, which falls linearly and is raised again by the exploration probability boost (EPB).</summary>
/// <param name="Epsilon">The chance of an exploring action.</param>
/// <param name="BoostedFor">The size of the registry at the last boost, so that a repeated message boosts once.</param>
/// <param name="Boosts">The boosts so far.</param>
internal sealed record ExplorationSchedule(double Epsilon = 1, int BoostedFor = 0, int Boosts = 0)
{
    public ExplorationSchedule After(int updates, TrainingSettings settings) =>
        this with { Epsilon = Math.Max(settings.FinalEpsilon, Epsilon - updates * (1 - settings.FinalEpsilon) / settings.EpsilonUpdates) };

    public ExplorationSchedule Boost(int registered, TrainingSettings settings) => registered <= BoostedFor || settings.BoostedEpsilon == 0
        ? this
        : new(Math.Max(Epsilon, settings.BoostedEpsilon), registered, Boosts + 1);
}
