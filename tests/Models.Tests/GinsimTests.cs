using System.IO.Compression;
using System.Text;

namespace PbnStac.Models.Tests;

public sealed class GinsimTests : IDisposable
{
    /// <summary>T aims at 1 where S is at 1, and at 2 where S is at 2 and I is off.</summary>
    internal const string Graph = """
        <!DOCTYPE gxl SYSTEM "file:///no/such.dtd">
        <gxl><graph class="regulatory" nodeorder="S I T-1">
        <node id="T-1" name="target" maxvalue="2"><parameter idActiveInteractions=" S_T_0" val="1"/>
        <value val="2"><exp str="S:2 &amp; !I"/></value><value val="1"><exp str="S:1"/><exp str=""/></value></node>
        <node id="S" maxvalue="2" input="true"/><node id="I" maxvalue="1" input="true"><annotation><link xlink:href="x"/></annotation></node>
        <edge id="S_T_0" from="S" to="T-1" minvalue="1"/><edge id="S_T_1" from="S" to="T-1" minvalue="2"/><edge id="I:T" from="I" to="T-1"/>
        </graph></gxl>
        """;

    internal const string States = """
        <initialStates><initialState name="start" value="T-1;1;2"/><input name="start" value="S;2"/><input name="Rich" value="S;2 I;0"/>
        <initialState name="low" value="T-1;0"/><initialState name="low" value="T-1;1"/><initialState name="" value="S;0"/></initialStates>
        """;

    internal const string Mutants = """
        <perturbationConfig><listOfPerturbations>
        <mutant name="T KO, I E1"><change target="T-1" min="0" max="0"/><change target="I" min="1" max="1"/></mutant>
        <mutant name="weak"><change target="T-1" min="0" max="1"/></mutant>
        <mutant name="deaf"><regulatorChange regulator="S" target="T-1" value="2"/></mutant>
        <mutant name="rewired"><change target="T-1" min="0" max="0"/><change target="T-1" min="2" max="2" condition="I"/></mutant>
        </listOfPerturbations></perturbationConfig>
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(null, "000 010 101 111 202 210")]
    [InlineData("T KO, I E1", "010 110 210")]
    [InlineData("WEAK", "000 010 101 111 201 210")]
    [InlineData("deaf,S<=1", "002 010 102 110")]
    [InlineData("rewired", "000 012 100 112 200 212")]
    [InlineData("rich", "202")]
    [InlineData("start", "202 210")]
    public void A_named_perturbation_gives_its_fixed_points(string? condition, string expected)
    {
        BooleanNetwork network = Condition.Apply(Load(Archive(Graph, States, Mutants)), condition is null ? [] : [condition], null).Network;
        IEnumerable<NetworkState> all = Enumerable.Range(0, 32).Select(bits => NetworkState.Create(5, g => (bits >> g & 1) == 1));
        Assert.Equal(expected, string.Join(' ', all
            .Where(state => Enumerable.Range(0, 5).All(g => network.Rules(g)[0].Function.Evaluate(state) == state[g]))
                .Select(network.Format).Order()));
    }

    [Fact]
    public void Expressions_that_conflict_give_0_and_a_parameter_goes_first()
    {
        BooleanNetwork network = ModelFile.Parse(Graph.Replace("S:2 &amp; !I", "S")).Network;
        bool Rises(string state) => network.Genes[3].Rules[0].Function.Evaluate(network.ParsePattern(state).Values);
        Assert.Equal((true, false, true), (Rises("100"), Rises("110"), Rises("210")));
    }

    [Fact]
    public void States_are_named_and_a_knock_out_is_held()
    {
        LoadedModel model = Load(Archive(Graph, States, Mutants));
        Assert.Empty(model.Warnings);
        Assert.Equal(["start 11*1*", "Rich 110**", "low ***00", "low (2) ***10"],
            model.Network.NamedStates.Select(one => $"{one.Name} {one.Pattern}"));
        Assert.Equal("*10", model.Network.Format(model.Mutants[0].ApplyTo(model.Network).Held));
        Assert.Contains("Give it to --from", Assert.Throws<InputException>(() => Condition.Apply(model, ["low"], null)).Message);
        Assert.Contains("nearest of those is 'deaf'", Assert.Throws<InputException>(() => Condition.Apply(model, ["dear"], null)).Message);
        Assert.Throws<InputException>(() => Condition.Apply(model, ["weak", "T-1=2"], null));
    }

    [Fact]
    public void A_bad_state_or_perturbation_is_left_out_with_a_warning()
    {
        LoadedModel model = Load(Archive(Graph, States.Replace("S;2 I;0", "S;0;2"), Mutants.Replace("condition=\"I\"", "condition=\"X\"")));
        model.AssertWarns("(initialState), line 1: the levels of 'S' are not one range. 'Rich' is left out.");
        model.AssertWarns("(mutant), line 5: the condition 'X'");
        Assert.Equal(3, model.Mutants.Length);
    }

    [Theory]
    [InlineData("S:2 &amp;", "S:3 &amp;", 4, "'S:3' is not an interaction")]
    [InlineData(" S_T_0\" val", " S_T_9\" val", 3, "'S_T_9' is not the id of an interaction")]
    [InlineData("<value val=\"2\">", "<value val=\"3\">", 4, "its maxvalue is 2")]
    [InlineData("minvalue=\"2\"", "minvalue=\"3\"", 6, "the threshold 3")]
    [InlineData("from=\"I\"", "from=\"J\"", 6, "no node has the id 'J'")]
    [InlineData("<parameter", "<parametre", 3, "'parametre' does not belong")]
    [InlineData("S I T-1", "S I T-1 U", 2, "no such node")]
    [InlineData("regulatory", "dynamical", 2, "not a model")]
    public void What_would_change_a_rule_is_refused(string part, string damaged, int line, string cause) =>
        Checks.AssertRefused(Graph.Replace(part, damaged), line, cause);

    [Fact]
    public void An_archive_is_held_to_the_limit_by_its_unpacked_size()
    {
        byte[] bytes = Archive(Graph);
        int directory = bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        BitConverter.TryWriteBytes(bytes.AsSpan(directory + 24), 300 << 20);
        Assert.Contains("larger than the limit of 256 MB", Assert.Throws<InputException>(() => Load(bytes)).Message);

        // An entry that is longer than it says is not read to its end.
        BitConverter.TryWriteBytes(bytes.AsSpan(directory + 24), 100);
        Assert.Contains("damaged", Assert.Throws<InputException>(() => Load(bytes)).Message);
        Assert.Single(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void Published_models_have_their_genes_names_and_the_rules_of_their_sbml()
    {
        Assert.All(Repository.SharedTable("models/published/index.tsv"), row =>
        {
            string path = Repository.Shared("models/published/" + row["file"]), twin = Path.ChangeExtension(path, ".sbml");
            LoadedModel model = ModelFile.Load(path);
            BooleanNetwork network = model.Network;
            Assert.Equal((row["format"], row["genes"], row["multi_valued_genes"]),
                (model.Format, $"{network.Components.Length}", $"{network.MultiValued.Length}"));
            Assert.All(network.Components, gene => Assert.Same(gene, Assert.Single(network.Names.FindAll([gene.Name]))));
            if (row["a_label"].Length > 0) Assert.Equal(row["a_label"], network.ComponentOf(network.Find(row["a_label"])).Name);
            if (row["format"] != "GINsim") return;
            Assert.Empty(model.Warnings);
            if (network.IsMultiValued && File.Exists(twin)) AssertSameMoves(network, ModelFile.Load(twin).Network);
        });
    }

    internal static byte[] Archive(string graph, string? states = null, string? mutants = null)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string? text) in new[] { ("regulatoryGraph.ginml", graph), ("initialState", states), ("mutant", mutants) })
            {
                if (text is null) continue;
                using Stream entry = zip.CreateEntry("GINsim-data/" + name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }
        return bytes.ToArray();
    }

    /// <summary>Compares every rule in 512 random gap-free states. GINsim's export keeps the order of the genes.</summary>
    private static void AssertSameMoves(BooleanNetwork expected, BooleanNetwork actual)
    {
        Assert.Equal(expected.Components.Select(gene => gene.Id.Replace('-', '_')), actual.Components.Select(gene => gene.Id));
        var random = new Random(1);
        for (int batch = 0; batch < 8; batch++)
        {
            var lanes = new ulong[expected.Size];
            for (int lane = 0; lane < 64; lane++)
                foreach ((int gene, bool on) in expected.Components.SelectMany(one => one.At(random.Next(one.MaxLevel + 1))))
                    lanes[gene] |= on ? 1UL << lane : 0;
            ulong Next(BooleanNetwork network, int gene) => network.Rules(gene)[0].Function.Fold(
                g => lanes[g], value => value ? ulong.MaxValue : 0, a => ~a,
                    (op, a, b) => op == Expression.And ? a & b : op == Expression.Or ? a | b : a ^ b);
            Assert.Empty(Enumerable.Range(0, expected.Size).Where(g => Next(expected, g) != Next(actual, g)).Select(g => expected.Genes[g].Name));
        }
    }

    private LoadedModel Load(byte[] archive)
    {
        File.WriteAllBytes(folder.PathOf("m.zginml"), archive);
        return ModelFile.Load(folder.PathOf("m.zginml"));
    }
}
