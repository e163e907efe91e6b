using PbnStac.Control.Strategies;
using PbnStac.Models;
using static PbnStac.Control.Tests.Solver;

namespace PbnStac.Control.Tests;

public sealed class QuestionTests
{
    private static readonly BooleanNetwork Myeloid = Networks.Example("myeloid.bnet");

    [Theory]
    [InlineData("A1")]
    [InlineData(" a1 ")]
    [InlineData("00000000000")]
    [InlineData("00*****0***")]
    [InlineData("GATA1=0,PU1=0")]
    [InlineData("GATA1 = off, PU1 = FALSE,")]
    public void A_cell_type_is_named_by_id_state_pattern_or_markers(string name)
    {
        Assert.Equal("00000000000", Assert.Single(Plans(Myeloid, name, "A2")).Source.ToString());
        Assert.Equal(["00000000000"],
            Plans(Myeloid, from: null, name).Where(plan => plan.Verdict == Verdict.AlreadyThere).Select(plan => plan.Source.ToString()));
    }

    [Theory]
    [InlineData("A7", "A1 to A6")]
    [InlineData("A0", "A1 to A6")]
    [InlineData("0101", "has 4 characters, but the model has 11 genes")]
    [InlineData("11111111111", "is in no attractor")]
    [InlineData("GATA1=1,PU1=1", "Nearest: A")]
    [InlineData("GATA1=1,GATA1=0", "both on and off")]
    [InlineData("GATA1=2", "must be a gene and its value")]
    [InlineData("GATTA1=1", "nearest name is 'GATA1'")]
    [InlineData("GATA1", "is neither")]
    [InlineData("", "is neither")]
    public void A_name_that_fits_no_attractor_is_refused_with_the_cause(string name, string cause)
    {
        Assert.Contains(cause, Assert.Throws<InputException>(() => Plans(Myeloid, "A1", name)).Message, StringComparison.Ordinal);
        Assert.Contains(cause, Assert.Throws<InputException>(() => Plans(Myeloid, name, "A1")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Markers_must_hold_steadily() =>
        Assert.Contains("oscillates", Assert.Throws<InputException>(() => Plans(Networks.Of("a, a", "x, a & !x"), "a=0", "x=1")).Message,
            StringComparison.Ordinal);

    [Fact]
    public void A_target_that_is_avoided_is_refused() =>
        Assert.Contains(
            "--avoid", Assert.Throws<InputException>(() => Plans(Myeloid, "A1", "EKLF=1", Avoiding("GATA1=1"))).Message, StringComparison.Ordinal);

    [Fact]
    public void A_cell_can_be_led_out_of_an_avoided_type() =>
        Assert.Equal(1, Assert.Single(Plans(Myeloid, "EKLF=1", "A1", Avoiding("GATA1=1"))).Success.Estimate);

    [Fact]
    public void A_strategy_for_all_pairs_answers_only_what_it_was_made_for()
    {
        ProblemBuilder builder = Builder(Myeloid, Avoiding("EKLF=1"));
        Problem all = builder.AllPairs();
        Strategy strategy = InProcessSearch.Run(all, new SearchSettings(), seed: 1, threads: 1, Stop).Strategy();
        Strategy? Answer(string from, string to) =>
            strategy.Answering(builder.Ask(all, Selector.Parse(from, Myeloid), Selector.Parse(to, Myeloid)), all);
        Assert.NotNull(Answer("A1", "FLI1=1"));
        Assert.Null(Answer("A1", "PU1=1"));
        Assert.Null(Answer("EKLF=1", "A1"));
    }

    [Fact]
    public void Too_many_attractors_for_all_pairs_are_refused_with_what_to_do()
    {
        string message = Assert.Throws<InputException>(Builder(Networks.Of(Enumerable.Range(0, 40).Select(i => $"in{i}, in{i}"))).AllPairs).Message;
        Assert.All(["--to", "--inputs", "--set"], option => Assert.Contains(option, message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(7, 3)]
    [InlineData(4, 6)]
    [InlineData(10, 5)]
    public void Every_intervention_is_listed_once(int genes, int most)
    {
        int[] masks = [.. Enumerable.Range(1, (1 << genes) - 1).Where(mask => int.PopCount(mask) <= most)];
        Assert.Equal(masks, Intervention.All([.. Enumerable.Range(0, genes)], most).Select(flips => flips.Genes.Sum(gene => 1 << gene)).Order());
        Assert.Equal(masks.Length, Intervention.Count(genes, most));
    }

    private static Limits Avoiding(string markers) => new() { Avoid = [Selector.ParseMarkers(markers, Myeloid)] };
}
