using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Models;
using PbnStac.Reports.Pathways;
using PbnStac.Tests.Reference;

namespace PbnStac.Product.Tests.Reports;

public sealed class PathwayTests
{
    [Theory]
    [InlineData(PerturbationKind.Permanent)]
    [InlineData(PerturbationKind.Temporary)]
    public void Every_solid_line_is_a_consequence_of_the_rules_and_every_dashed_one_an_influence(PerturbationKind kind)
    {
        HashSet<Reason> met = [];
        for (int seed = 0; seed < Sweep.Of(100); seed++)
        {
            BooleanNetwork network = Networks.Of(Networks.Random(seed, genes: 7, probabilistic: seed % 3 == 0));
            var options = new ControlOptions { Limits = new() { Perturbation = kind, MaxFlips = 2 }, Threads = 1 };
            ControlList list = Controls.Find(network, seed % 2 == 0 ? "any" : "A1", "g0=1,g1=0", options, TestContext.Current.CancellationToken);
            foreach (ControlSet set in list.Sets.Where(set => !set.Holds.IsEmpty))
            {
                PathwayNode[] nodes = PathwayWriter.Of(list.Question, set.Held, new Influences(list.Question.Network)).Nodes;
                Assert.Equal(set.Holds.Select(hold => hold.Gene.Index), nodes.Where(node => node.Reason == Reason.Held).Select(GeneOf).Order());
                foreach (PathwayNode node in nodes.Where(node => node.Because.Length > 0)) Check(network, node, nodes);
                met.UnionWith(nodes.Select(node => node.Reason));
            }
        }
        Assert.Equal(Enum.GetValues<Reason>(), met.Order());
    }

    private static int GeneOf(PathwayNode node) => node.Text[1] - '0';

    private static void Check(BooleanNetwork network, PathwayNode node, PathwayNode[] nodes)
    {
        int gene = GeneOf(node);
        PathwayNode[] causes = [.. node.Because.Select(cause => nodes[cause])];
        string[] states = [.. Enumerable.Range(0, 1 << network.Size).Select(state => state.ToString($"B{network.Size}", null))];
        static bool Has(string state, PathwayNode value) => (state[GeneOf(value)] == '1') == value.IsOn;
        double ChanceOfValue(string state) => Math.Abs((Has(state, node) ? 1 : 0) - PlainKernel.FlipChances(network, state)[gene]);

        if (node.Reason == Reason.Forced)
            Assert.All(states.Where(state => causes.All(cause => Has(state, cause))), state => Assert.Equal(1, ChanceOfValue(state), 1e-9));
        else if (!network.IsProbabilistic)
            Assert.All(causes, cause => Assert.Contains(states, state => Has(state, cause) && ChanceOfValue(state) == 1
                && ChanceOfValue(state.Remove(GeneOf(cause), 1).Insert(GeneOf(cause), cause.IsOn ? "0" : "1")) == 0));
    }
}
