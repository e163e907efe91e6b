using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Learner;
using PbnStac.Learner.Acting;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Tests.Reference;

namespace PbnStac.Product.Tests.Training;

public sealed class EpisodeTests
{
    [Theory]
    [InlineData("unit", 0.0)]
    [InlineData("unit", 1.0)]
    [InlineData("mixed", 0.0)]
    [InlineData("mixed", 1.0)]
    [InlineData("shifted", 1.0)]
    public void Every_transition_keeps_the_limits_can_happen_and_has_its_reward(string reward, double epsilon)
    {
        BooleanNetwork network = Networks.Example("fate-switch.bnet");
        var graph = new StateGraph(network);
        var game = new Game(graph) { MaxFlips = 2, Forbidden = 1 << 3 };
        Preset preset = reward == "unit" ? Preset.Default : Preset.Paper;
        TrainingSettings settings = LocalRun.Small(preset) with { Reward = Enum.Parse<Reward>(reward, ignoreCase: true) };
        Experience rows = Play(LocalRun.AllPairs(network, new Limits { MaxFlips = 2, Forbidden = [new GeneId(3)] }), settings, 2000, epsilon);

        Assert.Equal(2000, rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            int RestOf(int which) => game.RestAt(graph.Text((int)rows.PatternAt(row, which)[0]));
            int mask = rows.ActionAt(row).ToArray().Where(gene => gene < network.Size).Distinct().Sum(gene => 1 << gene);
            var (state, goal, next, flips) = (RestOf(Experience.State), RestOf(Experience.Goal), RestOf(Experience.Next), int.PopCount(mask));
            Assert.True(game.Allows(state, mask) || (mask == 0 && reward != "unit"));
            Assert.Contains(next, game.Outcomes(state, mask).Keys);
            Assert.NotEqual(state, goal);
            int hit = next == goal ? 1 : 0;
            Assert.Equal(reward switch { "mixed" => 1000 * hit - flips, "shifted" => 100 * (hit - 1) - flips, _ => hit }, rows.Rewards[row]);
            Assert.Equal((1 - hit) * settings.Discount, rows.Discounts[row], 1e-6);
        }
    }

    /// <summary>Transitions of an untrained network.</summary>
    internal static Experience Play(Problem problem, TrainingSettings settings, int transitions, double epsilon)
    {
        using var trainer = new Trainer(problem, settings, earlier: null);
        using var simulator = new Simulator(problem, settings);
        simulator.Register([.. problem.Attractors.Select(known => known.Witness)]);
        simulator.Load(trainer.Weights());
        return simulator.Play(transitions, epsilon, seed: 1, LocalRun.Stop).Experience;
    }
}
