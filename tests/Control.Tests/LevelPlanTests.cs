using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control.Tests;

/// <summary>Plans for random multi-valued networks, against brute force on the levels themselves.</summary>
public sealed class LevelPlanTests
{
    private const double Failure = 1e5, LongestCompared = 15;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Instant_plans_have_the_outcomes_and_the_length_of_brute_force(bool usesBeamOnly)
    {
        int compared = 0;
        foreach (Case one in Cases(Sweep.Of(150)))
        {
            double[] best = one.Game.Lengths(one.Goal, one.MaxGenes, Failure);
            foreach (Plan plan in Plans(one, PerturbationKind.Instant, usesBeamOnly))
            {
                double least = best[one.NumberOf(plan.SourceId)];
                AssertOutcomes(one, plan);
                if (plan.Verdict == Verdict.ProvedImpossible) Assert.True(least >= Failure, $"Seed {one.Seed} is possible.");
                if (least is 0 or > LongestCompared) continue;
                Assert.True(plan.Verdict == Verdict.Found && !(plan.LowerBound > least + 1e-6),
                    $"Seed {one.Seed}: {plan.Verdict}, {plan.LowerBound}");
                Assert.True(Math.Abs(plan.MeanLength!.Value - least) <= 0.15 * least, $"Seed {one.Seed}: {plan.MeanLength}, not {least}.");
                compared++;
            }
        }
        Assert.InRange(compared, 20, int.MaxValue);
    }

    [Fact]
    public void Temporary_holds_have_the_outcomes_of_brute_force()
    {
        int steps = 0;
        foreach (Case one in Cases(Sweep.Of(100)))
        {
            Plan[] plans = Plans(one, PerturbationKind.Temporary, usesBeamOnly: false);
            Assert.All(plans, plan => AssertOutcomes(one, plan));
            steps += plans.Sum(plan => plan.Steps.Length);
        }
        Assert.InRange(steps, 20, int.MaxValue);
    }

    [Theory]
    [InlineData(PerturbationKind.Instant)]
    [InlineData(PerturbationKind.Temporary)]
    [InlineData(PerturbationKind.Permanent)]
    public void A_schedule_from_any_state_has_the_chance_of_brute_force(PerturbationKind kind)
    {
        int found = 0;
        foreach (Case one in Cases(Sweep.Of(50)))
        {
            string target = LevelNetwork.PatternOf(one.Game.Attractors[one.Goal]);
            if (target.All(level => level == '*')) continue;
            PlanOptions options = Solver.Quick with { Schedule = true, Limits = new() { MaxFlips = 1, MaxSteps = 2, Perturbation = kind } };
            Plan plan = Assert.Single(Reprogramming.Plan(one.Network, "any", target, options, Solver.Stop));
            if (plan.Verdict != Verdict.Found) continue;

            (LevelNetwork network, Dictionary<string, double> cells) = Follow(one, plan, kind);
            Pattern markers = one.Network.ParsePattern(target);
            double chance = network.Attractors(cells.Keys).Where(states => states.All(state => markers.Contains(one.Network.ParsePattern(state))))
                .Sum(states => states.Sum(state => cells[state]));
            Assert.Equal(chance, plan.Success.Estimate, tolerance: plan.IsGuaranteed ? 1e-6 : 0.06);
            found++;
        }
        Assert.NotEqual(0, found);
    }

    [Fact]
    public void The_optimum_is_that_of_brute_force()
    {
        int compared = 0;
        foreach (Case one in Cases(Sweep.Of(100)))
        {
            double[] lengths = [.. Enumerable.Range(0, one.Ids.Length).SelectMany(goal => one.Game.Lengths(goal, one.MaxGenes, Failure))];
            if (lengths.Max() > LongestCompared) continue;
            Problem pairs = Solver.Builder(one.Network, new() { MaxFlips = one.MaxGenes }).AllPairs() with { UsesPseudoAttractors = false };
            Assert.Equal(lengths.Where(length => length > 0).Average(), Optimum.Of(pairs, null, 1, 1, Solver.Stop).MeanLength!.Value,
                tolerance: 0.01);
            compared++;
        }
        Assert.InRange(compared, 5, int.MaxValue);
    }

    [Fact]
    public void A_named_initial_state_has_the_sources_that_it_comes_to()
    {
        foreach (Case one in Cases(Sweep.Of(150)))
        {
            string start = "*" + new Random(one.Seed).GetItems([.. one.Levels.States], 1)[0][1..];
            var named = new BooleanNetwork(one.Network.Genes, namedStates: [new("Start", one.Network.ParsePattern(start))]);
            Question question = Solver.Builder(named).Ask(Selector.Parse("start", named), Selector.Parse("A1", named)).Question!;
            Assert.True(question.HasAllSources);
            Assert.Equal(one.Levels.Attractors(one.Levels.States.Where(state => state[1..] == start[1..])).Select(states => states[0]).Order(),
                question.Sources.Select(named.Format).Order());
        }
    }

    [Fact]
    public void A_gene_is_forbidden_and_priced_with_all_its_levels()
    {
        // G2 follows G0 and G1: it is on where either is at 2.
        Dictionary<string, int> either = Enumerable.Range(0, 9).ToDictionary(i => $"{i / 3}{i % 3}", i => i / 3 == 2 || i % 3 == 2 ? 1 : 0);
        BooleanNetwork network = new LevelNetwork([2, 2, 1], [[], [], [0, 1]], [[], [], either]).Load();
        string Step(Limits limits) => Assert.Single(Reprogramming.Plan(network, "000", "G2=1", Solver.Quick with { Limits = limits }, Solver.Stop)
            .Single().Steps.Single().Flips.Select(flip => $"{network.ComponentOf(flip.Gene)}={flip.LevelIn(network)}"));
        Assert.Equal("G1=2", Step(new() { Forbidden = [network.Find("G0")], Costs = [1, 5, 9] }));
        Assert.Equal("G0=2", Step(new() { Costs = [2, 3, 9] }));
        Assert.Equal("G1=2", Step(new() { Costs = [3, 2, 9] }));
    }

    private static Plan[] Plans(Case one, PerturbationKind kind, bool usesBeamOnly)
    {
        Strategy Beam(Problem problem, int _)
        {
            var planner = new Planner(new DecisionProcess(problem), new SearchSettings { Patience = 100 }, seed: 1, usesBeamOnly);
            InProcessSearch.Run(planner, problem, threads: 1, Solver.Stop);
            return planner.Strategy();
        }

        Problem asked = Solver.Builder(one.Network, new() { MaxFlips = one.MaxGenes, Perturbation = kind })
            .Ask(null, Selector.Parse(one.Ids[one.Goal], one.Network));
        return [.. Reprogramming.Answer(asked, Solver.Quick, Solver.Stop, usesBeamOnly ? Beam : null)];
    }

    /// <summary>Where a schedule leaves cells that began in uniformly random states, and the network with what is then held.</summary>
    private static (LevelNetwork Network, Dictionary<string, double> Cells) Follow(Case one, Plan schedule, PerturbationKind kind)
    {
        LevelNetwork network = one.Levels;
        Dictionary<string, double> cells = network.States.ToDictionary(state => state, _ => 1.0 / network.States.Count);
        if (kind == PerturbationKind.Instant) cells = LevelGame.Settle(network, cells);
        foreach ((int Gene, int Level)[] levels in schedule.Steps.Select(one.LevelsOf))
        {
            cells = cells.GroupBy(cell => LevelGame.Set(cell.Key, levels)).ToDictionary(same => same.Key, same => same.Sum(cell => cell.Value));
            LevelNetwork held = levels.Aggregate(network, (so, hold) => so.Holding(hold.Gene));
            if (kind != PerturbationKind.Instant) cells = LevelGame.Settle(held, cells);
            if (kind == PerturbationKind.Permanent) network = held;
            else cells = LevelGame.Settle(network, cells);
        }
        return (network, cells);
    }

    private static void AssertOutcomes(Case one, Plan plan)
    {
        foreach (ProtocolStep step in plan.Steps)
        {
            (int Gene, int Level)[] levels = one.LevelsOf(step);
            Assert.InRange(levels.Length, 1, one.MaxGenes);
            Assert.Distinct(levels.Select(level => level.Gene));

            // The step is made in the states of its attractor that fit its pattern, each for its share of the time.
            KeyValuePair<string, double>[] moments = [.. LevelGame.Stationary(one.Levels, one.Game.Attractors[one.NumberOf(step.AttractorId)])
                .Where(moment => step.State.Contains(one.Network.ParsePattern(moment.Key)))];
            double[] EndsFrom(string state) =>
                step.Perturbation == PerturbationKind.Instant ? one.Game.Ends(LevelGame.Set(state, levels))
                    : one.Game.EndsAfterHolding(state, levels);
            double[] expected = one.Game.Mix(moments.Select(moment => (EndsFrom(moment.Key), moment.Value / moments.Sum(each => each.Value))));
            foreach ((string id, double chance) in one.Ids.Zip(expected))
            {
                double given = step.Outcomes.Where(outcome => outcome.AttractorId == id).Sum(outcome => outcome.Probability);
                Assert.True(Math.Abs(given - chance) <= (step.Samples is int runs ? 2.5 / Math.Sqrt(runs) : 1e-6),
                    $"Seed {one.Seed}: {given}, not {chance}.");
            }
        }
    }

    /// <summary>Networks with several attractors, each small enough that a flip may wait for any of its states.</summary>
    private static IEnumerable<Case> Cases(int seeds)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            var levels = LevelNetwork.Random(seed, 3 + seed % 2);
            var game = new LevelGame(levels);
            if (game.Attractors.Count is < 2 or > 12 || game.Attractors.Exists(states => states.Length > 32)) continue;
            BooleanNetwork network = levels.Load();
            KnownAttractor[] listed = Solver.Builder(network).AllPairs().Attractors;
            string[] ids = [.. game.Attractors.Select(states => listed.Single(known => states.Contains(network.Format(known.Witness))).Id)];
            yield return new(seed, levels, game, network, ids, Goal: seed % ids.Length, MaxGenes: 1 + seed / 2 % 2);
        }
    }

    private sealed record Case(int Seed, LevelNetwork Levels, LevelGame Game, BooleanNetwork Network, string[] Ids, int Goal, int MaxGenes)
    {
        public int NumberOf(string? id) => Array.IndexOf(Ids, id);

        public (int Gene, int Level)[] LevelsOf(ProtocolStep step) =>
            [.. step.Flips.Select(flip => (Network.ComponentOf(flip.Gene).Index, flip.LevelIn(Network)))];
    }
}
