using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Schedules;

/// <summary>Finds what a treatment makes of a dish, and plays whole schedules on single cells. Not thread-safe.</summary>
internal sealed class DishSimulator
{
    // The runs of a step for a whole dish, and the fewest for one group. More rank treatments better, and take longer.
    private const int RunsPerDish = 512, FewestRuns = 16;

    // A dish with more groups is resampled, as in a particle filter. More keep rare cell types in view.
    private const int MostGroups = 64;

    // The work on decision diagrams to show that a step cannot end in an avoided cell type.
    private const long StepsForSafety = 200_000;

    private readonly DecisionProcess mdp;
    private readonly TreatedCell cell;
    private readonly Dictionary<(Pattern, NetworkState?, Pattern?, Treatment), Ends> known = [];

    public DishSimulator(DecisionProcess mdp)
    {
        this.mdp = mdp;
        Trajectory = new Trajectory(mdp.Network, Rng);
        cell = new TreatedCell(mdp.Catalog.Checker, Trajectory, Rng);
    }

    public Rng Rng { get; } = new(0);

    public bool HasReleasedInLargeOscillation => cell.HasReleasedInLargeOscillation;

    private Trajectory Trajectory { get; }

    /// <summary>Null if some cells may rest in an avoided cell type.</summary>
    public Dish? After(Dish dish, Treatment treatment)
    {
        var groups = new Dictionary<Goal, CellGroup>();
        foreach (CellGroup group in dish.Groups)
        {
            Ends ends = EndsOf(group, dish.Held, treatment);
            if (ends.RisksAvoided) return null;
            foreach (var (end, chance) in ends.Chances)
            {
                double before = groups.GetValueOrDefault(Goal.Of(end))?.Share ?? 0;
                groups[Goal.Of(end)] = new CellGroup(Origin.Of(end), before + group.Share * chance);
            }
        }
        return new Dish(Resampled([.. groups.Values.OrderByDescending(group => group.Share)]), treatment.HeldAfter(dish.Held));
    }

    /// <summary>The state of one cell of a group when the next step begins.</summary>
    public NetworkState Draw(Origin origin, Pattern? held)
    {
        Begin(origin, held);
        return Trajectory.State;
    }

    /// <summary>
    /// Where one cell rests after each step, or once if there is no step. A null ends the list early: the cell did not come to rest.
    /// </summary>
    public IEnumerable<Attractor?> Play(Origin origin, IReadOnlyList<Treatment> schedule)
    {
        Pattern? held = null;
        Begin(origin, held);
        if (schedule.Count == 0) yield return cell.Settle(held);
        foreach (Treatment treatment in schedule)
        {
            Attractor? end = cell.Apply(treatment, held);
            held = treatment.HeldAfter(held);
            yield return end;
            if (end is null) yield break;
        }
    }

    /// <summary>The share of fresh runs that end at the goal and never rest in an avoided cell type.</summary>
    public double Success(IReadOnlyList<Origin> origins, IReadOnlyList<Treatment> schedule, int runs, CancellationToken stop)
    {
        int made = 0, arrived = 0;
        do
        {
            Attractor?[] ends = [.. Play(origins[made % origins.Count], schedule)];
            bool isSafe = Array.TrueForAll(ends, end => end is not null && !mdp.IsAvoided(end));
            if (isSafe && mdp.Problem.Question!.Goal.IsMetBy(ends[^1]!)) arrived++;
        }
        while (++made < runs && !stop.IsCancellationRequested);
        return arrived / (double)made;
    }

    // A hold may begin in any state, but a flip is made in a cell at rest.
    private void Begin(Origin origin, Pattern? held)
    {
        cell.Begin(origin, held);
        if (origin.Attractor is null && !mdp.Switches.AreHolds) cell.Settle(held);
    }

    private Ends EndsOf(CellGroup group, Pattern? held, Treatment treatment)
    {
        int runs = Math.Max(FewestRuns, (int)(RunsPerDish * group.Share));
        var key = (group.Origin.States, group.Origin.Attractor?.Witness, held, treatment);
        if (known.TryGetValue(key, out Ends? ends) && 2L * ends.Runs > runs) return ends;
        return known[key] = Measure(group.Origin, held, treatment, runs);
    }

    private Ends Measure(Origin origin, Pattern? held, Treatment treatment, int runs)
    {
        bool beginsAtOnce = origin.Attractor is not null || mdp.Switches.AreHolds;
        Pattern bound = StepReach.Bound(mdp.Network, beginsAtOnce ? origin.States : mdp.Network.TrapSpaceAround(origin.States), treatment, held);
        if (bound.IsState) return new([(Attractor.FixedPoint(bound.Values), 1)], int.MaxValue, mdp.IsAvoided(bound));

        List<Attractor> ends = [];
        for (int run = 0; run < runs; run++)
        {
            Begin(origin, held);
            if (cell.Apply(treatment, held) is { } end) ends.Add(end);
        }
        bool isRisky = ends.Exists(mdp.IsAvoided) || (beginsAtOnce && RisksRareAvoided(origin, held, treatment, bound));
        return new([.. ends.GroupBy(Goal.Of).Select(same => (same.First(), same.Count() / (double)runs))], runs, isRisky);
    }

    private bool RisksRareAvoided(Origin origin, Pattern? held, Treatment treatment, Pattern bound) =>
        mdp.MayHoldAvoided(bound)
            && new StepReach(mdp.Catalog.Checker, new Budget(StepsForSafety)).Ends(origin, treatment, held)?.Exists(mdp.IsAvoided) == true;

    /// <summary>Systematic resampling. Groups at the goal are drawn apart from the others, so that their total share stays as it is.</summary>
    private CellGroup[] Resampled(CellGroup[] groups)
    {
        if (groups.Length <= MostGroups) return groups;
        List<CellGroup> kept = [];
        foreach (var alike in groups.GroupBy(group => mdp.Problem.Question!.Goal.IsMetBy(group.Origin.Attractor!)))
        {
            double spacing = alike.Sum(group => group.Share) / (MostGroups / 2);
            double position = Rng.Unit();
            foreach (CellGroup group in alike)
            {
                double next = position + group.Share / spacing;
                int draws = (int)next - (int)position;
                if (draws > 0) kept.Add(group with { Share = draws * spacing });
                position = next;
            }
        }
        return [.. kept.OrderByDescending(group => group.Share)];
    }

    private sealed record Ends((Attractor End, double Chance)[] Chances, int Runs, bool RisksAvoided);
}
