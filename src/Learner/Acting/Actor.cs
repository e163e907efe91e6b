using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Learner.Acting;

/// <summary>Plays epsilon-greedy episodes, many side by side so that the network is asked in batches.</summary>
internal sealed class Actor(IEnvironment environment, DecisionProcess mdp, TrainingSettings settings, Rng rng)
{
    // More episodes side by side make the network cheaper to ask, but each gets fewer steps in before the weights change.
    private const int MostEpisodes = 256, StepsPerEpisodeAndCall = 16;

    private readonly List<Episode> episodes = [];
    private readonly ActionSpace actions = new(mdp);
    private readonly RewardFunction rewards = new(mdp, settings);

    private int Genes => mdp.Network.Size;

    /// <summary>The next transitions; fewer if no episode can begin or time is up. Episodes carry over between calls.</summary>
    public Experience Play(Bdq network, int count, double epsilon, CancellationToken stop)
    {
        var transitions = Experience.Empty(Genes, mdp.MaxFlips, count);
        int row = 0;
        while (row < count && !stop.IsCancellationRequested)
        {
            BeginEpisodes(upTo: Math.Clamp(count / StepsPerEpisodeAndCall, 1, MostEpisodes));
            if (episodes.Count == 0) break;
            Experience greedy = GreedyActions(network, Math.Min(episodes.Count, count - row));
            for (int i = 0; i < greedy.Count; i++, row++)
            {
                greedy.CopyRow(i, transitions, row);
                Step(episodes[i], transitions, row, epsilon);
            }
            episodes.RemoveAll(episode => episode.IsOver);
        }
        return transitions.First(row);
    }

    private void BeginEpisodes(int upTo)
    {
        while (episodes.Count < upTo && environment.Reset() is var (state, goal)) episodes.Add(new Episode(state, goal));
    }

    /// <summary>A row with state, goal and the network's action for each of the first episodes.</summary>
    private Experience GreedyActions(Bdq network, int count)
    {
        var rows = Experience.Empty(Genes, mdp.MaxFlips, count);
        for (int i = 0; i < count; i++)
        {
            rows.Put(i, Experience.State, environment.ViewOf(episodes[i].State));
            rows.Put(i, Experience.Goal, episodes[i].Goal.Pattern);
        }
        network.Act(rows).CopyTo(rows.Choices, 0);
        return rows;
    }

    /// <summary>Takes the row's greedy action or an exploring one, and completes the row with what came of it.</summary>
    private void Step(Episode episode, Experience transitions, int row, double epsilon)
    {
        Pattern view = environment.ViewOf(episode.State);
        if (settings is { Preset: Preset.Paper, ExploresByBranch: true }) ExploreByBranch(transitions.ActionAt(row), view, epsilon);
        else if (rng.Unit() < epsilon) Explore(transitions, row, view);
        Intervention flips = actions.Decode(view, transitions.ActionAt(row));
        bool isAllowed = flips.Genes.Length == 0 || mdp.Allows(view, flips);
        int next = isAllowed ? environment.Step(episode.State, flips) : IEnvironment.Failed;

        // In hindsight the outcome is drawn afresh, or a lucky move would look sure.
        if (HindsightGoal(episode.State, next) is { } reached) Record(transitions, row, reached, flips, environment.Step(episode.State, flips));
        else Record(transitions, row, episode.Goal, flips, next);

        episode.State = next;
        episode.Steps++;
        episode.IsOver = ResultOf(next, episode.Goal) != StepResult.Continues || episode.Steps == settings.EpisodeLength;
    }

    /// <summary>Hindsight experience replay: now and then, the attractor that a step led to stands in for its goal.</summary>
    private Goal? HindsightGoal(int state, int next)
    {
        if (next == IEnvironment.Failed || rng.Unit() >= settings.HindsightShare) return null;
        Goal reached = environment.GoalOf(next);
        return reached == environment.GoalOf(state) ? null : reached;
    }

    private void Explore(Experience transitions, int row, Pattern view)
    {
        int[] usable = mdp.Switches.In(view);

        // By default half the exploring actions change just one choice of the greedy one.
        Span<int> action = transitions.ActionAt(row);
        bool changesOneChoice = settings.Preset == Preset.Default && rng.Below(2) == 0;
        foreach (ref int choice in changesOneChoice ? action.Slice(rng.Below(action.Length), 1) : action) choice = RandomChoice(usable);
        if (settings.Preset == Preset.Paper) return;

        // The default network knows an action only with rising switches, and at least one.
        int[] switches = actions.Decode(view, action).Genes;
        if (switches.Length == 0 && usable.Length > 0) switches = [rng.Pick(usable)];
        transitions.PutAction(row, switches, actions.None);
    }

    private void ExploreByBranch(Span<int> action, Pattern view, double epsilon)
    {
        foreach (ref int choice in action)
            if (rng.Unit() < epsilon) choice = RandomChoice(mdp.Switches.In(view));
    }

    /// <summary>One of the switches or none, all equally likely.</summary>
    private int RandomChoice(int[] usable)
    {
        int pick = rng.Below(usable.Length + 1);
        return pick < usable.Length ? usable[pick] : actions.None;
    }

    private void Record(Experience transitions, int row, Goal goal, Intervention flips, int next)
    {
        StepResult result = ResultOf(next, goal);
        transitions.Put(row, Experience.Goal, goal.Pattern);
        if (result != StepResult.Failed) transitions.Put(row, Experience.Next, environment.ViewOf(next));
        transitions.Rewards[row] = (float)rewards.RewardOf(flips, result);
        transitions.Discounts[row] = (float)rewards.DiscountOf(flips, result);
    }

    private StepResult ResultOf(int next, Goal goal)
    {
        if (next == IEnvironment.Failed) return StepResult.Failed;
        return goal.IsMetBy(environment.GoalOf(next)) ? StepResult.Arrived : StepResult.Continues;
    }

    private sealed class Episode(int state, Goal goal)
    {
        public int State { get; set; } = state;

        public Goal Goal => goal;

        public int Steps { get; set; }

        public bool IsOver { get; set; }
    }
}
