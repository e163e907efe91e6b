using System.Text;
using PbnStac.Models;

namespace PbnStac.Control.Tests;

public sealed class CostFileTests : IDisposable
{
    private static readonly BooleanNetwork Network = Networks.Of("A, A", "B, B", "C, C");

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("A,2.5\nC,10")]
    [InlineData("gene,cost\r\nA,2.5\r\nC,10\r\n")]
    [InlineData("gene,cost\rA,2.5\rC,10\r")]
    [InlineData("\"gene\",\"cost\"\n\"A\",\"2.5\"\n\"C\",\"10\"\n")]
    [InlineData("Gene;Kosten\nA;2,5\nC;10\n")]
    [InlineData("sep=;\ngene;cost\nA;2,5\nC;10\n")]
    [InlineData("gene,cost\nA,\"2,5\"\nC,10\n")]
    [InlineData("gene\tcost\nA\t2.5\nC\t1E+01\n")]
    [InlineData("Price list,,\n,,\ngene,cost,note\nA,2.5,\"siRNA, pooled\"\n,,\nC,10,\n,,\n")]
    [InlineData(",,\n,gene,cost\n,A,2.5\n,C,10\n")]
    [InlineData("gene,cost\na,2.5\nc,10\n")]
    [InlineData("cost,gene\n2.5,A\n10,C\n")]
    [InlineData("gene,,cost\nA,,2.5\nC,,10\n")]
    [InlineData("# prices\n A , 2.5 \nC,10\nA,2.50\n")]
    public void A_spreadsheets_forms_give_the_same_costs(string text) => Assert.Equal([2.5, 1, 10], Read(text));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void A_spreadsheets_encodings_give_the_same_costs(string encoding)
    {
        File.WriteAllText(folder.PathOf("costs.csv"), "gène\tcoût\r\nA\t2.5\r\nC\t10\r\n", Encoding.GetEncoding(encoding));
        Assert.Equal([2.5, 1, 10], CostFile.Read(folder.PathOf("costs.csv"), Network).ToArray());
    }

    [Theory]
    [InlineData("gene,cost\nA,1\nbb,2\n", "line 3: The model has no gene 'bb'. The nearest name is 'B'")]
    [InlineData("gene,cost\nA,-1\n", "line 2: the cost of A")]
    [InlineData("gene,cost\nA,cheap\n", "line 2: the cost of A")]
    [InlineData("gene,cost\nA,\nB,2\n", "line 2: the cost of A")]
    [InlineData("gene,cost\nA,NaN\n", "line 2: the cost of A")]
    [InlineData("A,2,5\n", "line 1: '2,5' may be one number or two")]
    [InlineData("gene,cost\nA,\"1,200\"\n", "line 2")]
    [InlineData("gene;cost\nA;1.200\nB;2,5\n", "line 2")]
    [InlineData("A,1\nA,2\n", "line 2: A is given a second")]
    [InlineData("gene,cost\n", "no row holds a gene")]
    [InlineData(",gene,cost\n1,A,2.5\n", "no row holds a gene")]
    [InlineData("A,1e9\n", "millionfold")]
    public void A_doubtful_file_is_refused_with_the_line_and_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("A,5", "B C")]
    [InlineData("A,1.5", "A")]
    [InlineData("A,0.1\nB,0\nC,0", "B C")]
    public void The_cheapest_way_is_chosen(string costs, string flips)
    {
        BooleanNetwork network = Networks.Of("A, A", "B, B", "C, C", "marker, A | B & C");
        var limits = new Limits { Costs = CostFile.Read(folder.Write("costs.csv", costs), network) };
        Assert.Equal(flips, Solver.Names(network, Assert.Single(Assert.Single(Solver.Plans(network, "0000", "marker=1", limits)).Steps)));
    }

    public void Dispose() => folder.Dispose();

    private double[] Read(string text) => [.. CostFile.Read(folder.Write("costs.csv", text), Network)];
}
