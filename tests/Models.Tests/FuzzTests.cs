using System.Text;
using System.Text.RegularExpressions;

namespace PbnStac.Models.Tests;

public sealed partial class FuzzTests
{
    private static readonly string[] Oddities =
        ["\0", "\uD800", "é", "٣", "\"", "\\", "\t", "\n", "1e999", "NaN", "-1", "2147483647", "99999999999",
            "1e-320", "/*", "*/", "[", "?", ":", "@", "$", "<![CDATA[x]]>", "&#0;", ""];

    [Theory]
    [MemberData(nameof(Samples.Formats), MemberType = typeof(Samples))]
    public void A_damaged_file_gives_a_model_or_a_located_error(string format)
    {
        int runs = Sweep.Of(5000);
        int models = 0;
        for (int seed = 0; seed < runs; seed++)
        {
            string text = Damage(Samples.ByFormat[format], new Random(seed));
            if (IsModel(() => ModelFile.Parse(text, "m"), "m", text)) models++;
        }
        Assert.InRange(models, runs / 200, runs - runs / 200);
    }

    [Fact]
    public void Damaged_bytes_and_cfg_files_give_a_model_or_a_located_error()
    {
        using var folder = new ScratchFolder();
        string[] samples = [.. Samples.ByFormat.Values];
        for (int seed = 0; seed < Sweep.Of(1000); seed++)
        {
            var random = new Random(seed);
            Encoding encoding = seed % 3 == 0 ? Encoding.Unicode : Encoding.UTF8;
            byte[] bytes = [.. encoding.Preamble[..random.Next(encoding.Preamble.Length + 1)], .. encoding.GetBytes(samples[seed % samples.Length])];
            random.NextBytes(bytes.AsSpan(random.Next(bytes.Length - 2), random.Next(3)));
            File.WriteAllBytes(folder.PathOf("m"), bytes);
            IsModel(() => ModelFile.Load(folder.PathOf("m")), folder.PathOf("m"), Convert.ToHexString(bytes));

            string settings = Damage("$v = TRUE;\n$u = $v ? 2 * (1 - 0.5) : exp(1);\nx0.istate = 1;\n", random);
            File.WriteAllBytes(folder.PathOf("n.cfg"), Encoding.UTF8.GetBytes(settings));
            IsModel(() => ModelFile.Load(folder.Write("n.bnd", Samples.ByFormat["MaBoSS"])), folder.PathOf("n."), settings);
        }
    }

    [Fact]
    public void Damaged_levels_give_a_model_without_a_gap_at_rest_or_a_located_error()
    {
        string[] samples = [GinsimTests.Graph, PbnStac.Tests.Reference.LevelNetwork.Random(1, 2).Sbml()];
        for (int seed = 0; seed < Sweep.Of(3000); seed++)
        {
            string text = Damage(samples[seed % 2], new Random(seed));
            if (!IsModel(() => ModelFile.Parse(text, "m"), "m", text)) continue;
            BooleanNetwork network = ModelFile.Parse(text).Network;
            foreach (Component gene in network.MultiValued)
                Assert.True(network.Genes[gene.First].Rules[0].Function.Evaluate(NetworkState.Zero(network.Size).Flip(gene.First + 1)));
        }
    }

    [Fact]
    public void A_damaged_archive_gives_the_same_model_or_an_error_and_damaged_names_only_warn()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("m.zginml");
        BooleanNetwork whole = ModelFile.Parse(GinsimTests.Graph).Network;
        for (int seed = 0; seed < Sweep.Of(1000); seed++)
        {
            var random = new Random(seed);
            bool damagesBytes = seed % 2 == 0;
            byte[] bytes = damagesBytes
                ? GinsimTests.Archive(GinsimTests.Graph, GinsimTests.States)
                : GinsimTests.Archive(GinsimTests.Graph, Damage(GinsimTests.States, random), Damage(GinsimTests.Mutants, random));
            if (damagesBytes) random.NextBytes(bytes.AsSpan(random.Next(bytes.Length - 2), random.Next(1, 3)));
            File.WriteAllBytes(path, bytes);
            try
            {
                LoadedModel model = ModelFile.Load(path);
                Assert.Equal(whole.Genes.Select(gene => gene.Rules.SelectMany(rule => rule.Function.Code)),
                    model.Network.Genes.Select(gene => gene.Rules.SelectMany(rule => rule.Function.Code)));
                Assert.All(model.Mutants, mutant => Assert.Equal(whole.Size, mutant.ApplyTo(model.Network).Size));
            }
            catch (InputException refusal) when (damagesBytes || refusal.Message.Contains("binary data", StringComparison.Ordinal))
            {
                Assert.StartsWith(path, refusal.Message, StringComparison.Ordinal);
            }
        }
    }

    private static bool IsModel(Func<LoadedModel> read, string file, string input)
    {
        LoadedModel model;
        try
        {
            model = read();
        }
        catch (Exception e)
        {
            Assert.True(e is InputException && e.Message.StartsWith(file, StringComparison.Ordinal) && Located().IsMatch(e.Message[file.Length..]),
                $"{e}\nfor\n{input}");
            return false;
        }
        Assert.NotEmpty(model.Network.Genes);
        foreach (Gene gene in model.Network.Genes.Where(gene => !gene.Rules.IsEmpty))
        {
            Assert.Equal(1, gene.Rules.Sum(rule => rule.Probability), 12);
            Assert.All(gene.Rules, rule => Assert.True(rule.Probability > 0 && rule.Function.Mentions.All(g => g < model.Network.Size)));
        }
        return true;
    }

    private static string Damage(string text, Random random)
    {
        string[] own = Pieces().Split(text), foreign = Pieces().Split(Samples.ByFormat.Values.ElementAt(random.Next(Samples.ByFormat.Count)));
        List<string> pieces = [.. own.Where(piece => piece.Length > 0)];
        for (int edits = random.Next(1, 4); edits > 0 && pieces.Count > 0; edits--)
        {
            int at = random.Next(pieces.Count), length = Math.Min(random.Next(1, 12), pieces.Count - at);
            switch (random.Next(7))
            {
                case 0: pieces.RemoveRange(at, length); break;
                case 1: pieces.InsertRange(random.Next(pieces.Count), pieces[at..(at + length)]); break;
                case 2: pieces.RemoveRange(at, pieces.Count - at); break;
                case 3: pieces[at] = own[random.Next(own.Length)]; break;
                case 4: pieces.Insert(at, foreign[random.Next(foreign.Length)]); break;
                case 5: pieces[at] = Oddities[random.Next(Oddities.Length)]; break;
                default: pieces.RemoveAt(at); break;
            }
        }
        return string.Concat(pieces);
    }

    /// <summary>Whole elements stay in one piece, so that some damaged XML is still well formed.</summary>
    [GeneratedRegex(@"(<[^<>]*/>|<c[in]>\w*</c[in]>|\w+|\W)")]
    private static partial Regex Pieces();

    [GeneratedRegex(@"^(cfg|bnd)?(, line [1-9]\d*: [^\p{Cc}]+|: .*(no genes|empty).*)$")]
    private static partial Regex Located();
}
