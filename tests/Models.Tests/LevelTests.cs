using PbnStac.Models.Naming;
using PbnStac.Tests.Reference;
using static PbnStac.Models.Tests.Samples;

namespace PbnStac.Models.Tests;

public sealed class LevelTests : IDisposable
{
    /// <summary>P has levels up to 3 and aims at 2 where B is on; B is an input.</summary>
    private static readonly BooleanNetwork Small =
        ModelFile.Parse(Sbml(Species("P", "maxLevel='3'") + Species("B"), Transition("P", Term("<ci>B</ci>", level: 2)))).Network;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Sbml_and_ginml_move_one_level_at_a_time_and_read_back_the_same()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var levels = LevelNetwork.Random(seed, 2 + seed % 3);
            LoadedModel model = ModelFile.Parse(levels.Ginml());
            Assert.Empty(ModelFile.Save(model, folder.PathOf("m.sbml")));
            foreach (BooleanNetwork network in new[] { levels.Load(), model.Network, ModelFile.Load(folder.PathOf("m.sbml")).Network })
            {
                Assert.Equal(levels.Highest, network.Components.Select(gene => gene.MaxLevel));
                Assert.All(Enumerable.Range(0, levels.Size).Where(g => levels.Tables[g].Count == 0),
                    g => Assert.Contains(network.Find($"G{g}"), network.Inputs));
                foreach (string state in levels.States)
                {
                    List<NetworkState> next = Successors(network, network.ParsePattern(state).Values);
                    Assert.Equal(levels.Successors(state), next.Select(network.Format));
                    Assert.DoesNotContain(next, network.HasGap);
                }
            }
        }
    }

    [Theory]
    [InlineData("m.bnet")]
    [InlineData("m.ispl")]
    public void A_boolean_format_gets_a_gene_for_each_level_and_says_so(string name)
    {
        string warning = Assert.Single(ModelFile.Save(new(Small, "test", []), folder.PathOf(name)));
        Assert.Contains("'P' as P_b1, P_b2, P_b3", warning, StringComparison.Ordinal);
        LoadedModel back = ModelFile.Load(folder.PathOf(name));
        back.AssertRule("P_b2", "B & P_b1 | P_b3");
        Assert.Equal(2, FixedPointCounter.Count(back.Network));
    }

    [Theory]
    [InlineData("eq")]
    [InlineData("neq")]
    [InlineData("geq")]
    [InlineData("gt")]
    [InlineData("leq")]
    [InlineData("lt")]
    public void Levels_compare_as_numbers(string relation)
    {
        foreach (string right in (string[])["<ci>B</ci>", "<cn>-1</cn>", "<cn>0</cn>", "<cn>2</cn>", "<cn>3</cn>", "<cn>4</cn>"])
        {
            BooleanNetwork network = ModelFile.Parse(Sbml(Species("A", "maxLevel='3'") + Species("B", "maxLevel='2'") + Species("C"),
                Transition("C", Term($"<apply><{relation}/><ci>A</ci>{right}</apply>")))).Network;
            foreach ((int a, int b) in Enumerable.Range(0, 12).Select(i => (i % 4, i / 4)))
            {
                int order = a.CompareTo(right.Contains('B') ? b : int.Parse(right[4..^5], System.Globalization.CultureInfo.InvariantCulture));
                bool expected = order == 0 ? relation is "eq" or "geq" or "leq" : relation == "neq" || relation[0] == (order > 0 ? 'g' : 'l');
                Assert.Equal(expected, network.Genes[^1].Rules[0].Function.Evaluate(network.ParsePattern($"{a}{b}0").Values));
            }
        }
    }

    [Fact]
    public void A_missing_highest_level_is_the_highest_result_and_a_given_one_binds()
    {
        Assert.Equal(2, ModelFile.Parse(Sbml(Species("A"), Transition("A", Term("<true/>", 2)))).Network.Components[0].MaxLevel);
        Checks.AssertRefused(Sbml(Species("A", "maxLevel='1'"), Transition("A", Term("<true/>", 2))), 3, "level 2, but its maxLevel is 1");
        Checks.AssertRefused(Sbml(Species("A", "maxLevel='10'"), ""), 2, "the limit is 9");
    }

    [Theory]
    [InlineData("P=2", "110*", "P=2", "P at 2")]
    [InlineData("p >= 2", "11**", "P>=2", "P at 2 to 3")]
    [InlineData("P<2,B=on", "*001", "P<=1,B=1", "P at 0 to 1, B on")]
    [InlineData("P>0,P≤2", "1*0*", "P>=1,P<=2", "P at 1 to 2")]
    [InlineData("P=on", "1***", "P>=1", "P at 1 to 3")]
    [InlineData("30", "1110", "P=3,B=0", "P at 3, B off")]
    public void Users_type_and_see_levels(string typed, string bits, string markers, string words)
    {
        Pattern pattern = Small.ParsePattern(typed);
        Assert.Equal(bits, pattern.ToString());
        Assert.Equal(markers, Markers.Format(pattern, pattern.HeldGenes(), Small));
        Assert.Equal(words, string.Join(", ", Markers.InWords(pattern, pattern.HeldGenes(), Small)));
    }

    [Theory]
    [InlineData("P=4", "run from 0 to 3")]
    [InlineData("P>3", "run from 0 to 3")]
    [InlineData("P=1,P=2", "at two levels")]
    [InlineData("P:2=1", "no gene 'P:2'")]
    [InlineData("P=high", "a gene and its value")]
    [InlineData("02", "gives B the level 2")]
    [InlineData("1100", "has 2 genes")]
    public void A_level_that_cannot_be_is_refused(string typed, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Small.ParsePattern(typed)).Message, StringComparison.Ordinal);

    [Fact]
    public void Each_other_level_is_one_flip_away()
    {
        foreach ((int from, int to) in Enumerable.Range(0, 16).Select(i => (i / 4, i % 4)).Where(pair => pair.Item1 != pair.Item2))
        {
            int flip = Small.Components[0].FlipBetween(from, to);
            NetworkState after = Small.Flipped(Small.ParsePattern($"{from}0").Values, [flip, 3]);
            Assert.Equal(Small.ParsePattern($"{to}1").Values, after);
            Assert.Equal(to, Small.LevelAfter(flip, after[flip]));
        }
    }

    [Fact]
    public void Holding_one_level_holds_those_that_follow_from_it()
    {
        Assert.Equal("11**", Small.Hold(Pattern.Parse("*1**")).Held.ToString());
        Assert.Throws<InputException>(() => Small.Hold(Pattern.Parse("0*1*")));
    }

    private static List<NetworkState> Successors(BooleanNetwork network, NetworkState state) =>
        [.. Enumerable.Range(0, network.Size).Where(g => network.Rules(g)[0].Function.Evaluate(state) != state[g]).Select(g => state.Flip(g))];
}
