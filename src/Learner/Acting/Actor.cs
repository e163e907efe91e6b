using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Learner.Acting;

/// <summary>Plays epsilon-greedy episodes, many side by side so that the network is asked in batches.</summary>
internal sealed class Actor(IEnvironment environment, Arena arena, TrainingSettings settings, Rng rng)
{
    private const int MostSideBySide = 256;

    private readonly List<Episode> episodes = [];

    private int Genes => arena.Network.Size;

    /// <summary>The next transitions; fewer if no episode can begin or time is up. Episodes carry over between calls.</summary>
    public Experience Play(Bdq network, int count, double epsilon, CancellationToken stop)
    {
        var made = Experience.Empty(Genes, arena.MaxFlips, count);
        int row = 0;
        while (row < count && !stop.IsCancellationRequested)
        {
            while (episodes.Count < Math.Clamp(count / 16, 1, MostSideBySide) && environment.Begin() is var (place, goal))
                episodes.Add(new Episode(place, goal));
            int live = Math.Min(episodes.Count, count - row);
            if (live == 0) break;
            var asked = Experience.Empty(Genes, arena.MaxFlips, live);
            for (int i = 0; i < live; i++)
            {
                asked.Put(i, Experience.State, environment.ViewOf(episodes[i].Place));
                asked.Put(i, Experience.Goal, episodes[i].Goal.Pattern);
            }
            network.Act(asked).CopyTo(asked.Choices, 0);
            for (int i = 0; i < live; i++)
            {
                asked.CopyRow(i, made, row);
                Step(episodes[i], made, row++, epsilon);
            }
            episodes.RemoveAll(episode => episode.IsOver);
        }
        if (row == count) return made;
        var fewer = Experience.Empty(Genes, arena.MaxFlips, row);
        for (int i = 0; i < row; i++) made.CopyRow(i, fewer, i);
        return fewer;
    }

    private void Step(Episode episode, Experience made, int row, double epsilon)
    {
        Pattern view = environment.ViewOf(episode.Place);
        if (rng.Unit() < epsilon) Explore(made, row, arena.FlippableIn(view).GenesOn());
        Intervention flips = NetworkAgent.FlipsOf(made.ActionAt(row), Genes);
        int next = flips.Genes.Length == 0 || arena.Allows(view, flips) ? environment.Apply(episode.Place, flips) : -1;

        // In hindsight the outcome is drawn afresh, or a lucky move would look sure.
        if (next >= 0 && rng.Unit() < settings.HindsightShare && environment.GoalOf(next) is var reached
            && reached != environment.GoalOf(episode.Place))
            Record(made, row, reached, flips, environment.Apply(episode.Place, flips));
        else
            Record(made, row, episode.Goal, flips, next);

        episode.Place = next;
        episode.IsOver = next < 0 || episode.Goal.IsMetBy(environment.GoalOf(next)) || ++episode.Steps == settings.EpisodeLength;
    }

    private void Explore(Experience made, int row, int[] usable)
    {
        // By default half the exploring actions change just one choice of the greedy one.
        Span<int> action = made.ActionAt(row);
        int only = settings.Preset == Preset.Default && rng.Below(2) == 0 ? rng.Below(action.Length) : -1;
        for (int branch = 0; branch < action.Length; branch++)
            if (only < 0 || branch == only) action[branch] = rng.Below(usable.Length + 1) is int pick && pick < usable.Length ? usable[pick] : Genes;
        if (settings.Preset == Preset.Paper) return;
        int[] genes = NetworkAgent.FlipsOf(action, Genes).Genes;
        made.PutAction(row, genes.Length == 0 && usable.Length > 0 ? [rng.Pick(usable)] : genes);
    }

    private void Record(Experience made, int row, Goal goal, Intervention flips, int next)
    {
        bool hit = next >= 0 && goal.IsMetBy(environment.GoalOf(next));
        made.Put(row, Experience.Goal, goal.Pattern);
        if (next >= 0) made.Put(row, Experience.Next, environment.ViewOf(next));

        // A costly intervention is discounted like as many ordinary ones.
        double dearness = arena.HasCosts ? Math.Pow(settings.Discount, arena.CostOf(flips) / arena.TypicalStep) : 1;
        double price = arena.HasCosts ? arena.CostOf(flips) : flips.Genes.Length;
        made.Rewards[row] = (float)(settings.Reward switch
        {
            Reward.Mixed => (hit ? 1000 : 0) - price,
            // A failure must not be a way out of the penalties still to come.
            Reward.Shifted => (hit ? 0 : next < 0 ? -100.0 * settings.EpisodeLength : -100) - price,
            _ => hit ? dearness : 0,
        });
        made.Discounts[row] = hit || next < 0 ? 0 : (float)(settings.Discount * (settings.Reward == Reward.Unit ? dearness : 1));
    }

    private sealed class Episode(int place, Goal goal)
    {
        public int Place { get; set; } = place;

        public Goal Goal => goal;

        public int Steps { get; set; }

        public bool IsOver { get; set; }
    }
}
