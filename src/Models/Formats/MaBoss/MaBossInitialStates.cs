using System.Collections.Immutable;
using System.Text;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>
/// The <c>istate</c> statements of a model's <c>.cfg</c> files: <c>A.istate = 1;</c> and <c>[A,B].istate = 0.3 [0,1], 0.7 [1,1];</c>.
/// </summary>
/// <remarks>They are kept as text until they are needed, so that a slip in one stops no command that does without them.</remarks>
internal sealed class MaBossInitialStates
{
    private readonly List<(string File, StringBuilder Text)> files = [];
    private int lastLine;

    public bool IsEmpty => files.Count == 0;

    /// <summary>Keeps a statement, given without its ';'. It stays on its line, for messages.</summary>
    public void Keep(string file, int line, IEnumerable<string> tokens)
    {
        if (IsEmpty || files[^1].File != file || line < lastLine)
        {
            files.Add((file, new StringBuilder()));
            lastLine = 1;
        }
        files[^1].Text.Append('\n', line - lastLine).AppendJoin(' ', tokens).Append(';');
        lastLine = line;
    }

    /// <summary>A later statement about a gene overrides an earlier one. A gene that none mentions is on or off at random, as in MaBoSS.</summary>
    /// <exception cref="InputException">A statement is malformed, or names no node of the model.</exception>
    public ImmutableArray<StartGroup> Read(BooleanNetwork network, MaBossSettings settings)
    {
        Dictionary<string, int> nodes = network.Components.ToDictionary(gene => gene.Id, gene => gene.First, StringComparer.Ordinal);
        var groups = new List<StartGroup>();
        foreach ((string file, StringBuilder text) in files)
        {
            var reader = new Reader(new Scanner(text.ToString(), file), new ModelBuilder(file), nodes, settings);
            while (!reader.AtEnd) groups.Add(reader.ReadStatement());
        }

        var lastGroupOf = new int[network.Size];
        foreach ((int number, StartGroup group) in groups.Index())
            foreach (int gene in group.Genes) lastGroupOf[gene] = number;
        return [.. groups.Select((group, number) => group.Renumbered(gene => lastGroupOf[gene] == number ? gene : -1))];
    }

    private sealed class Reader(Scanner scanner, ModelBuilder budget, Dictionary<string, int> nodes, MaBossSettings settings)
    {
        private static readonly NetworkState Off = NetworkState.Parse("0"), On = NetworkState.Parse("1");

        public bool AtEnd => scanner.AtEnd;

        public StartGroup ReadStatement()
        {
            bool isGroup = scanner.Token == "[";
            List<int> genes = isGroup ? ReadList(ReadNode) : [ReadNode()];
            if (genes.Distinct().Count() < genes.Count) throw scanner.Error("a node is listed twice in one istate.");
            scanner.Expect(".");
            if (!scanner.Token.Equals("istate", StringComparison.OrdinalIgnoreCase)) throw scanner.Unexpected("'istate'");
            scanner.Advance();
            scanner.Expect("=");
            StartGroup group = isGroup ? ReadChoices([.. genes]) : ReadValue(genes[0]);
            scanner.Expect(";");
            return group;
        }

        /// <summary>A negative value asks for a random one.</summary>
        private StartGroup ReadValue(int gene) => ReadNumber() switch
        {
            < 0 => new([gene], [Off, On], [1, 1]),
            0 => new([gene], [Off], [1]),
            _ => new([gene], [On], [1]),
        };

        private StartGroup ReadChoices(ImmutableArray<int> genes)
        {
            var choices = new List<(NetworkState Values, double Weight)>();
            do
            {
                double weight = ReadNumber();
                if (weight < 0) throw scanner.Error("the weight of an initial state must not be negative.");
                List<double> values = ReadList(ReadNumber);
                if (values.Count != genes.Length) throw scanner.Error($"an initial state has {values.Count} values for {genes.Length} nodes.");
                if (values.Exists(value => value is not (0 or 1))) throw scanner.Error("the values of an initial state must be 0 or 1.");
                if (weight > 0) choices.Add((NetworkState.Create(genes.Length, i => values[i] == 1), weight));
            }
            while (scanner.Take(","));
            if (choices.Count == 0) throw scanner.Error("every initial state of these nodes has the weight 0.");
            double largest = choices.Max(choice => choice.Weight);
            return new(genes, [.. choices.Select(choice => choice.Values)], [.. choices.Select(choice => choice.Weight / largest)]);
        }

        private List<T> ReadList<T>(Func<T> readItem)
        {
            var items = new List<T>();
            scanner.Expect("[");
            do items.Add(readItem());
            while (scanner.Take(","));
            scanner.Expect("]");
            return items;
        }

        private int ReadNode()
        {
            string name = scanner.Word("a node");
            return nodes.TryGetValue(name, out int gene)
                ? gene
                : throw scanner.Error($"{Quote(name)} has an initial state, but is no node of the model.");
        }

        private double ReadNumber() =>
            MaBossSettings.ReadNumber(scanner, budget, settings.Parameters).Cases is [var only] && double.IsFinite(only.Value)
            ? only.Value
            : throw scanner.Error("an initial state needs finite numbers.");
    }
}
