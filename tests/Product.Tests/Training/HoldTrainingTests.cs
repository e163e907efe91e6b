using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Learner;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Tests.Reference;
using static PbnStac.Product.Tests.Training.LocalRun;

namespace PbnStac.Product.Tests.Training;

/// <summary>Training and the optimum with temporary holds, against brute force.</summary>
public sealed class HoldTrainingTests
{
    private static readonly Limits Temporary = new() { Perturbation = PerturbationKind.Temporary, MaxFlips = 2 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_optimum_is_that_of_brute_force(bool probabilistic)
    {
        int compared = 0;
        for (int seed = 0; seed < Sweep.Of(100); seed++)
        {
            BooleanNetwork network = Networks.Of(seed % 2 == 0 ? Networks.Random(seed, 5, probabilistic) : Oscillators.Random(seed, 5, probabilistic));
            int mostGenes = 1 + seed / 2 % 2;
            var game = new HoldGame(network, mostGenes);
            if (game.Types.Length is < 2 or > 8 || game.BestLengths() is var best && !best.All(double.IsFinite)) continue;

            Optimum found = Optimum.Of(AllPairs(network, Temporary with { MaxFlips = mostGenes }), samples: null, seed: 1, threads: 1, Stop);
            Assert.Equal((best.Length, best.Length), (found.Pairs, found.Reachable));
            Assert.Equal(best.Average(), found.MeanLength!.Value, tolerance: 0.05 * best.Average());
            compared++;
        }
        Assert.NotEqual(0, compared);
    }

    [Theory]
    [InlineData(false, 0.0)]
    [InlineData(false, 1.0)]
    [InlineData(true, 0.0)]
    [InlineData(true, 1.0)]
    public void Every_transition_keeps_the_limits_and_can_happen(bool asInPaper, double epsilon)
    {
        BooleanNetwork network = Networks.Example("fate-switch.bnet");
        var onlyValues = Pattern.Parse("01".PadRight(network.Size, '*'));
        Problem problem = AllPairs(network, Temporary with { OnlyValues = onlyValues, Forbidden = [new GeneId(3)] });
        var mdp = new DecisionProcess(problem);
        var game = new HoldGame(network, mostGenes: 0);
        Experience rows = EpisodeTests.Play(problem, Small(asInPaper ? Preset.Paper : Preset.Default), 500, epsilon);

        Assert.Equal(500, rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            Pattern StateOf(int which) => Pattern.Create(network.Size, gene => (rows.PatternAt(row, which)[0] >> gene & 1) == 1);
            Pattern state = StateOf(Experience.State);
            int[] choices = [.. rows.ActionAt(row).ToArray().Where(choice => choice < 2 * network.Size).Distinct()];
            Assert.All(choices, choice => Assert.Contains(choice, mdp.Switches.In(state)));

            // Only the paper's independent branches can choose nothing, or both values of a gene.
            Intervention holds = new ActionSpace(mdp).Decode(state, rows.ActionAt(row));
            Assert.True(asInPaper || (choices.Length > 0 && holds.Genes.SequenceEqual(choices)));
            string values = mdp.Switches.TreatmentOf(state, holds).Values.ToString();
            Assert.Matches(@"^[0*][1*].\*", values);
            Assert.Contains(game.Ends(game.Types.Single(type => type.Pattern == state.ToString()), values).Keys,
                end => end.Pattern == StateOf(Experience.Next).ToString());
        }
    }

    [Fact]
    public void Flips_keep_to_the_allowed_values_too()
    {
        BooleanNetwork network = Networks.Example("myeloid.bnet");
        Problem problem = AllPairs(network, new Limits { OnlyValues = Pattern.Parse(new string('1', network.Size)) });
        Experience rows = EpisodeTests.Play(problem, Small(), 100, epsilon: 0);

        for (int row = 0; row < rows.Count; row++)
            foreach (int gene in rows.ActionAt(row)) Assert.Equal(0UL, rows.PatternAt(row, Experience.State)[0] >> gene & 1);
    }

    [Fact]
    public async Task Both_agents_learn_holds_that_are_as_good_as_brute_force_finds()
    {
        BooleanNetwork network = Networks.Example("fate-switch.bnet");
        double best = new HoldGame(network, mostGenes: 1).BestLengths().Average();
        RunData run = await TrainAsync(AllPairs(network, Temporary with { MaxFlips = 1 }), Small() with { MaxUpdates = 600 });

        Assert.All(new[] { run.Result!.Refined.All, run.Result.Network.All }, tally =>
        {
            Assert.Equal(0, tally.FailureRate());
            Assert.Equal(best, tally.MeanLength()!.Value, tolerance: 0.03 * best);
        });

        using var folder = new ScratchFolder();
        RunFolder.Save(folder.Root, run);
        await Tool.RunAsync("evaluate", folder.Root, "--runs", "1", "--policy", folder.PathOf("policy.csv"));
        string[] table = File.ReadAllLines(folder.PathOf("policy.csv"))[1..];
        Assert.Equal(run.Result.Refined.Pairs, table.Length);
        Assert.All(table, line => Assert.Matches(@"^[01]+,[01]+,\w+=[01]$", line));
    }

    [Theory]
    [InlineData("train")]
    [InlineData("optimum")]
    public async Task Lasting_holds_are_refused_with_one_message(string command)
    {
        using var folder = new ScratchFolder();
        string[] output = command == "train" ? ["--out", folder.PathOf("run")] : [];
        Ran ran = await Tool.RunAsync([command, Repository.Example("myeloid.bnet"), "--perturbation", "permanent", .. output]);

        Assert.Equal((2, ""), (ran.Code, ran.Out));
        Assert.Contains("only plan and controls", Assert.Single(ran.Error.Trim().Split('\n')), StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder.PathOf("run")));
    }
}
