using PbnStac.Control.Holds;
using PbnStac.Models;

namespace PbnStac.Control.Tests.Holds;

public sealed class PropagationTests
{
    [Fact]
    public void The_path_has_just_the_steps_that_lead_from_the_held_genes_to_the_markers()
    {
        BooleanNetwork network = Networks.Of("a, a", "b, !a & c", "c, c", "aside, a", "d, !b & a", "marker, d | c", "loop, loop | a & c");
        var question = new HoldQuestion(network, [new CellSource(network.Held)], network.ParsePattern("marker=1,loop=1"), PerturbationKind.Permanent);
        Propagation path = Propagation.Of(question, network.ParsePattern("a=1"));
        string Names(IEnumerable<int> genes) => string.Join(' ', genes.Select(network.NameOf).Order(StringComparer.Ordinal));
        Assert.Equal(["b False: a", "d True: a b", "marker True: d"],
            path.Steps.Select(step => $"{network.NameOf(step.Gene)} {step.IsOn}: {Names(step.Because)}"));
        Assert.Equal("loop", Names(path.Unexplained));
    }
}
