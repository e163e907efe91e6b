namespace PbnStac.Control.Tests;

/// <summary>Plans for random questions under random limits, judged by brute force.</summary>
public sealed class PlanPropertyTests
{
    private const int Forever = 100_000;

    public static TheoryData<Way, int> Cases { get; } = [.. Enum.GetValues<Way>().SelectMany(way =>
        Enumerable.Range(0, Solver.Widening * way switch { Way.Exact => 180, Way.Wide or Way.Reduced => 18, _ => 54 }).Select(seed => (way, seed)))];

    [Theory, MemberData(nameof(Cases))]
    public void A_plan_keeps_its_limits_tells_the_truth_and_is_as_good_as_can_be(Way way, int seed)
    {
        var puzzle = new Puzzle(way, seed);
        Game game = puzzle.Game;
        var best = game.Best(puzzle.IsGoal);
        Plan[] plans = Solver.Plans(puzzle.Network, from: null, puzzle.To, puzzle.Limits, way: way);
        Assert.Equal(game.All.Where(rest => !game.IsAvoided(rest)).Select(rest => game.Rests[rest].Pattern).ToHashSet(),
            plans.Select(plan => plan.Source.ToString()).ToHashSet());
        foreach (Plan plan in plans)
        {
            int[] starts = puzzle.StartsOf(plan);
            double possible = starts.Average(rest => best[rest].Chance);
            Assert.Equal(puzzle.IsGoal(starts[0]), plan.Verdict == Verdict.AlreadyThere);
            Assert.False(plan.Verdict == Verdict.ProvedImpossible && possible > 0,
                $"From {plan.Source}: proved impossible, but the chance is {possible}.");
            Assert.False(plan.Verdict == Verdict.NotFound && possible > 0, $"From {plan.Source}: not found, but the chance is {possible}.");
            Assert.Equal(plan.Verdict is Verdict.NotFound or Verdict.ProvedImpossible, plan.Advice is not null);
            if (plan.Verdict != Verdict.Found) continue;
            AssertSound(puzzle, plan);
            Assert.InRange(plan.LowerBound!.Value, 1, game.FewestSteps(starts, puzzle.IsGoal));
            var (chance, _, cost) = game.Follow(puzzle.TableOf(plan), starts, puzzle.IsGoal, Forever);
            Assert.True(chance > possible - (way == Way.Exact ? 1e-3 : 0.03),
                $"From {plan.Source}: a chance of {chance}, where {possible} is possible.");
            if (starts.Any(rest => best[rest].Cost is null)) continue;
            double least = starts.Average(rest => best[rest].Cost!.Value);
            Assert.True(cost < least * (way == Way.Exact ? 1.005 : 1.1), $"From {plan.Source}: a cost of {cost}, where {least} is possible.");
        }
    }

    [Theory]
    [InlineData(Way.Exact, 30)]
    [InlineData(Way.Sampled, 8)]
    public void Alternatives_are_sound_too_and_do_without_the_genes_that_they_say(Way way, int puzzles)
    {
        int alternatives = 0;
        foreach (Puzzle puzzle in Enumerable.Range(500, puzzles).Select(seed => new Puzzle(way, seed)))
        {
            Game.Spot source = puzzle.Game.Rests[puzzle.Game.All.LastOrDefault(rest => !puzzle.IsGoal(rest) && !puzzle.Game.IsAvoided(rest))];
            PlanOptions options = Solver.Quick with { Alternatives = 3, TimeForAlternatives = TimeSpan.FromMinutes(10) };
            Plan main = Assert.Single(Solver.Plans(puzzle.Network, puzzle.Graph.Text(source.States[0]), puzzle.To, puzzle.Limits, options, way));
            Assert.InRange(main.Alternatives.Length, 0, 3);
            alternatives += main.Alternatives.Length;
            foreach (Plan other in main.Alternatives)
            {
                AssertSound(puzzle, other);
                Assert.NotEmpty(other.Without);
                Assert.DoesNotContain(other.Steps.SelectMany(step => step.Flips), flip => other.Without.Contains(flip.Gene));
            }
        }
        Assert.True(alternatives > 0);
    }

    private static void AssertSound(Puzzle puzzle, Plan plan)
    {
        Game game = puzzle.Game;
        Dictionary<int, int> table = puzzle.TableOf(plan);
        foreach (ProtocolStep step in plan.Steps)
        {
            int rest = game.RestAt(step.State.ToString());
            Assert.True(game.Allows(rest, table[rest]), $"The step in {step.State} breaks a limit.");
            Assert.All(step.Flips, flip => Assert.Equal(!step.State[flip.Gene], flip.On));
            AssertOutcomes(puzzle, plan, step, game.Outcomes(rest, table[rest]));
            AssertNoNeedlessFlip(puzzle, table, rest);
        }

        var (chance, length, _) = game.Follow(table, puzzle.StartsOf(plan), puzzle.IsGoal, puzzle.Limits.MaxSteps);
        Frequencies.AssertNear(chance, plan.Success.Estimate, plan.Success.Runs, $"Success from {plan.Source}");
        Assert.Equal(0, plan.Avoided);
        if (chance > 0.2) Assert.Equal(length, plan.MeanLength!.Value, 5 * length / Math.Sqrt(chance * plan.Success.Runs));
    }

    private static void AssertOutcomes(Puzzle puzzle, Plan plan, ProtocolStep step, Dictionary<int, double> exact)
    {
        var told = step.Outcomes.ToDictionary(outcome => puzzle.Game.RestAt(outcome.State.ToString()));
        Assert.Subset(exact.Keys.ToHashSet(), told.Keys.ToHashSet());
        foreach (var (rest, probability) in exact)
        {
            double share = told.GetValueOrDefault(rest)?.Probability ?? 0;
            if (step.Samples is int samples)
                Frequencies.AssertNear(probability, share, samples, $"From {step.State} to {puzzle.Game.Rests[rest].View}");
            else Assert.Equal(probability, share, 1e-7);
        }
        foreach (var (rest, outcome) in told)
        {
            Assert.Equal(puzzle.IsGoal(rest), outcome.IsTarget);
            Assert.Equal(plan.Steps.FirstOrDefault(other => other.State == outcome.State), outcome.NextStep is int next ? plan.Steps[next] : null);
            foreach (var (otherRest, other) in told.Where(pair => puzzle.Game.Rests[pair.Key].Owner != puzzle.Game.Rests[rest].Owner))
                if (!(other.IsTarget && outcome.IsTarget)) AssertToldApart(step, puzzle.Game.Rests[rest].Pattern,
                    puzzle.Game.Rests[otherRest].Pattern);
        }
    }

    /// <summary>By a gene that is steady in both where there is one, and otherwise by one that the step says to follow over time.</summary>
    internal static void AssertToldApart(ProtocolStep step, string a, string b)
    {
        bool DiffersSteadily(int gene) => a[gene] != b[gene] && a[gene] != '*' && b[gene] != '*';
        if (Enumerable.Range(0, a.Length).Any(DiffersSteadily)) Assert.Contains(step.Measure, gene => DiffersSteadily(gene.Index));
        else Assert.Contains(step.Watch, gene => a == b || a[gene.Index] != b[gene.Index]);
    }

    private static void AssertNoNeedlessFlip(Puzzle puzzle, Dictionary<int, int> table, int rest)
    {
        var with = puzzle.Game.Follow(table, [rest], puzzle.IsGoal, Forever);
        foreach (int smaller in puzzle.Graph.Moving.Select((_, i) => table[rest] & ~(1 << i))
            .Where(mask => mask != table[rest] && puzzle.Game.Allows(rest, mask)))
        {
            var without = puzzle.Game.Follow(new Dictionary<int, int>(table) { [rest] = smaller }, [rest], puzzle.IsGoal, horizon: 2000);
            Assert.False(
                without.Chance > with.Chance - 1e-9 && without.Cost < with.Cost + 1e-9 && without.Length < with.Length + 1e-9,
                $"In {puzzle.Game.Rests[rest].View}, {smaller:b} does as well as {table[rest]:b}.");
        }
    }
}
