using PbnStac.Control.Holds;
using PbnStac.Models;

namespace PbnStac.Control.Tests.Holds;

/// <summary>Control sets of random multi-valued networks, against brute force on the levels themselves.</summary>
public sealed class LevelControlTests
{
    [Theory]
    [InlineData(PerturbationKind.Instant)]
    [InlineData(PerturbationKind.Temporary)]
    [InlineData(PerturbationKind.Permanent)]
    public void The_minimal_sets_are_those_of_brute_force(PerturbationKind kind)
    {
        int sets = 0;
        for (int seed = 0; seed < Sweep.Of(100); seed++)
        {
            var levels = LevelNetwork.Random(seed, 3);
            List<string[]> attractors = levels.Attractors();
            int level = attractors[seed % attractors.Count][0][0] - '0';
            bool isLowerBound = seed % 2 == 1 && level > 0, isFromAny = seed % 3 > 0;
            bool Meets(string state) => isLowerBound ? state[0] - '0' >= level : state[0] - '0' == level;

            BooleanNetwork network = levels.Load();
            var options =
                new ControlOptions { Limits = new() { Perturbation = kind, MaxFlips = 2, Costs = [1, 2, 4] }, TimeLimit = null, Threads = 1 };
            ControlList list =
                Controls.Find(network, isFromAny ? null : attractors[^1][0], $"G0{(isLowerBound ? ">=" : "=")}{level}", options, Solver.Stop);
            Assert.True(list.IsComplete);
            Assert.Equal(MinimalSets(levels, isFromAny ? levels.States : [.. attractors[^1]], Meets, kind),
                list.Sets.Select(set => $"{set}").Order());
            Assert.All(list.Sets, set => Assert.Equal(set.Holds.Sum(hold => 1 << hold.Gene.Index), set.Cost));
            sets += list.Sets.Count(set => set.Holds.Length > 0);
        }
        Assert.NotEqual(0, sets);
    }

    private static IEnumerable<string> MinimalSets(LevelNetwork network, List<string> starts, Func<string, bool> meets, PerturbationKind kind)
    {
        bool IsGuaranteed((int Gene, int Level)[] set)
        {
            LevelNetwork held = set.Aggregate(network, (so, hold) => so.Holding(hold.Gene));
            IEnumerable<string> states = starts.Select(start => LevelGame.Set(start, set)).Distinct();
            if (kind != PerturbationKind.Instant) states = held.Attractors(states).SelectMany(attractor => attractor);
            if (kind != PerturbationKind.Permanent) states = network.Attractors(states).SelectMany(attractor => attractor);
            return states.All(meets);
        }

        (int Gene, int Level)[] holds =
            [.. network.Highest.SelectMany((highest, gene) => Enumerable.Range(0, highest + 1).Select(level => (gene, level)))];
        (int Gene, int Level)[][] candidates =
            [[], .. holds.Select(hold => new[] { hold }), .. from a in holds from b in holds where a.Gene < b.Gene select new[] { a, b }];
        var found = new List<(int Gene, int Level)[]>();
        foreach ((int Gene, int Level)[] set in candidates)
            if (!found.Exists(smaller => smaller.All(set.Contains)) && IsGuaranteed(set)) found.Add(set);
        return found.Select(set => string.Join(',', set.Select(hold => $"G{hold.Gene}={hold.Level}"))).Order();
    }
}
