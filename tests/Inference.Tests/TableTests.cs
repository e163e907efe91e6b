using System.IO.Compression;
using System.Text;
using PbnStac.Models;
using static PbnStac.Inference.Tests.TestTables;

namespace PbnStac.Inference.Tests;

public class TableTests
{
    private const string Plain = "gene,a,b,c\nTP53,1.5,0.25,3\nMYC,2,1200.5,-1.5\n", Values = "TP53 1.5 0.25 3|MYC 2 1200.5 -1.5";

    [Theory]
    [InlineData(Plain)]
    [InlineData("Study 7, 2024, 3\n\n# normalised\ngene,a,b,c\nunit,au,au,au\nTP53,1.5,0.25,3\n\n"
        + "MYC,2,1200.5,-1.5\nTotal,3.5,1200.75,1.5\nExported,2024\n")]
    [InlineData(",control,treated,treated\ngene,a,b,c\nTP53,1.5,0.25,3\nMYC,2,1200.5,-1.5\n")]
    [InlineData("gene;a;b;c\r\nTP53;1,5;0,25;3\r\nMYC;2;1.200,5;\u22121,5\r\n")]
    [InlineData("gene,a,b,c\nTP53,\"1,5\",\"0,25\",3\nMYC,2,\"1 200,5\",\"-1,5\"\n")]
    [InlineData("gene,a,b,c\nTP53,1.5,2.5E-1,3\nMYC,2,\"1,200.5\",-1.5\n")]
    [InlineData("gene\tdescription\tlength\ta\tb\tc\tnote\tmean\nTP53\tguardian, of sorts\t2512\t1.5\t0.25\t3\tok\t1.6\n"
        + "MYC\t\t4518\t2\t1200.5\t-1.5\t\t400.3\n")]
    [InlineData("sample,condition,TP53,MYC\na,wt,1.5,2\nb,ko,0.25,1200.5\nc,ko,3,-1.5\n")]
    [InlineData("a,b,c,gene\n1.5,0.25,3,TP53\n2,1200.5,-1.5,MYC\n")]
    [InlineData("TP53,MYC\n1.5,2\n0.25,1200.5\n3,-1.5\n")]
    [InlineData("time,TP53,MYC\n0,1.5,2\n6,0.25,1200.5\n24,3,-1.5\n")]
    [InlineData("gene,0,6,24\nTP53,1.5,0.25,3\nMYC,2,1200.5,-1.5\n")]
    [InlineData("TP53,1.5,0.25,3\nMYC,2,1200.5,-1.5\n")]
    [InlineData("S1\tS2\tS3\nTP53\t1.5\t0.25\t3\nMYC\t2\t1200.5\t-1.5\n")]
    [InlineData(",gene,a,b,c\n0,TP53,1.5,0.25,3\n1,MYC,2,1200.5,-1.5\n")]
    [InlineData("!Sample_taxid\t9606\t9606\t9606\nID_REF\tGSM1\tGSM2\tGSM3\nTP53\t1.5\t0.25\t3\nMYC\t2\t1200.5\t-1.5\n!series_matrix_table_end\n")]
    public void A_table_reads_alike_however_it_is_laid_out(string text)
    {
        Assert.Equal(Values, Show(Read(text)));
        Assert.Equal(Values, Show(Read(text, new() { Genes = ["tp53", " MYC"] })));
    }

    [Fact]
    public void The_rows_and_columns_taken_and_those_left_out_are_reported()
    {
        ExpressionTable table = Read("Title\n\ngene,length,a,b,c\nX,900,1,NA,3\nY,800,3,2,-Inf\n\nX,900,5,6,\nMean,866,3,4,2\n");

        Assert.Equal("X 1 NaN 3 5 6 NaN|Y 3 2 -Infinity", Show(table));
        Assert.Equal(new(null, GenesIn.Rows, 3, "column A", "4:5,7", "C:E"), table.Source);
        Assert.Equal(["a", "b", "c"], table.Samples);
        Assert.Collection(table.Warnings, w => Assert.Contains("column B ('length')", w),
            w => Assert.Contains("row 8 ('Mean')", w), w => Assert.Contains("2 of 9 values", w));
    }

    [Fact]
    public void Ids_with_grouped_digits_are_no_sample() =>
        Assert.Equal("24.007 1.5 2 3|24.014 4 5.5 6", Show(Read("probe;title;a;b;c\n24.007;u;1,5;2;3\n24.014;v;4;5,5;6")));

    public static TheoryData<string, string, string> Ambiguous => new()
    {
        { ",a,b,c\nx,1,2,3\ny,6,5,4\nz,7,9,8", "--genes-in", "a 1 6 7|b 2 5 9|c 3 4 8" },
        { "x,1,2,3\ny,6,5,4\nz,7,9,8", "--header-row", "x 1 2 3|y 6 5 4|z 7 9 8" },
        { "gene\ta\tb\tc\nx\t1,234\t900\t5\ny\t1\t2\t3", "--decimal", "x 1234 900 5|y 1 2 3" },
        { "gene,q,kind,a,b,c\nx,7,u,1,2,3\ny,8,v,6,5,4", "--columns D:F", "x 1 2 3|y 6 5 4" },
        { "gene,q,ok,a,b,c\nw,1,1,.1,.2,.3\nx,0,1,.4,.5,.6\ny,1,0,.7,.8,.9\nz,1,1,.3,.2,.1", "--columns D:F",
            "w 0.1 0.2 0.3|x 0.4 0.5 0.6|y 0.7 0.8 0.9|z 0.3 0.2 0.1" },
    };

    [Theory]
    [MemberData(nameof(Ambiguous))]
    public void An_ambiguous_table_names_the_flag_that_settles_it(string text, string flag, string settled)
    {
        Assert.Contains(flag, Assert.Throws<InputException>(() => Read(text)).Message);
        Assert.Equal(settled, Show(Read(text, flag switch
        {
            "--genes-in" => new() { GenesIn = GenesIn.Columns },
            "--header-row" => new() { HeaderRow = 0 },
            "--decimal" => new() { DecimalMark = DecimalMark.Point },
            _ => new() { Columns = "D:F" },
        })));
    }

    [Fact]
    public void Ids_are_found_in_any_column_and_not_among_the_counts()
    {
        const string Aliases = "symbol,alias,a,b,c\nP,Q,1,2,3\nQ,R,4,5,6\nS,P,7,8,9";

        Assert.Equal("2 1 2 2|1 2 1 1", Show(Read("id,a,b,c\n1,2,1,1\n3,1,1,2\n2,1,2,2", new() { Genes = ["2", "1"] })));
        Assert.Equal("R 4 5 6|P 7 8 9", Show(Read(Aliases, new() { Genes = ["R", "P"] })));
        Assert.Contains("--id-column", Assert.Throws<InputException>(() => Read(Aliases, new() { Genes = ["P", "Q"] })).Message);
        Assert.Equal("P 7 8 9|Q 1 2 3", Show(Read(Aliases, new() { Genes = ["P", "Q"], IdColumn = "alias" })));
    }

    [Theory]
    [InlineData("gene,a,b,c\nx,1,2,3\ny,4,5o,6\nz,1,1,2", null, null, "line 3: '5o' in column C is not a number")]
    [InlineData("gene,note,a,b,c\nx,u,1,2,3\ny,chain 1,2,4,5,6\nz,v,1,1,2", null, null, "line 3: there are numbers up to column F")]
    [InlineData("gene,sample,value\nx,a,1\nx,b,2\ny,a,3", null, null, "Pivot")]
    [InlineData("gene,a,b\nx,1,2\ny,4,5", null, null, "at least 3 samples")]
    [InlineData("S1,S2,S3\n1.5,2,3\n4,5,6\n7,8,9", null, null, "no column looks like gene ids")]
    [InlineData(Plain, "TP53,MYK", null, "nearest id to 'MYK' is 'MYC'")]
    [InlineData(Plain + "RB1,NA,NA,NA", "TP53,RB1", null, "'RB1' has no value")]
    [InlineData(Plain, null, "A:D", "holds the gene ids")]
    [InlineData(Plain, null, "B:Z", "the last column is D")]
    [InlineData(Plain, null, "2:4", "such as F:AJ")]
    public void A_faulty_table_is_refused_with_the_cause(string text, string? genes, string? columns, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text, new() { Genes = genes?.Split(',') ?? [], Columns = columns })).Message);

    [Fact]
    public void Too_many_genes_need_a_choice() => Assert.Contains("--genes", Assert.Throws<InputException>(() => Of(Noise(new(1), 101, 4))).Message);

    [Fact]
    public void A_workbook_is_known_by_content_and_its_sheet_by_the_genes()
    {
        using var folder = new ScratchFolder();
        string book = folder.PathOf("book.xlsx"), text = folder.PathOf("text.xls"), cut = folder.PathOf("cut.xlsx");
        WriteWorkbook(book, ("Notes", "About"), ("Other", "gene,a,b,c\nx,1,2,3\ny,1.234,5,6"), ("Data", Plain));
        File.WriteAllText(text, Plain.Replace(',', '\t'), Encoding.Unicode);
        File.WriteAllBytes(cut, File.ReadAllBytes(book)[..300]);

        Assert.Equal(Values, Show(ExpressionTable.Read(book, new() { Genes = ["TP53", "MYC"] })));
        Assert.Equal("x 1 2 3|y 1.234 5 6", Show(ExpressionTable.Read(book, new() { Sheet = "other" })));
        Assert.Equal(Values, Show(ExpressionTable.Read(text)));
        Assert.Contains("'Other', 'Data'. Choose one with --sheet", Assert.Throws<InputException>(() => ExpressionTable.Read(book)).Message);
        Assert.Contains("no sheet 'Date'", Assert.Throws<InputException>(() => ExpressionTable.Read(book, new() { Sheet = "Date" })).Message);
        Assert.Contains("damaged", Assert.Throws<InputException>(() => ExpressionTable.Read(cut)).Message);
    }

    [Fact]
    public void A_mangled_table_is_read_or_refused_but_never_crashes()
    {
        var random = new Random(3);
        string[] cells = ["", "", "gene", "sample", "x", "y", "S1", "#", "NA", "1", "2", "3", "0.5", "1,234", "2,5", "-Inf", "mean"];
        int read = 0, trials = Sweep.Of(2000);
        for (int trial = 0; trial < trials; trial++)
        {
            string[][] rows = [.. Plain.Trim().Split('\n').Append("x,4,5,6")
                .Select(line => line.Split(',').Select(cell => random.Next(4) == 0 ? cells[random.Next(cells.Length)] : cell)
                .Concat(random.GetItems(cells, random.Next(8) / 6)).SkipLast(random.Next(12) / 11).ToArray())];
            var options = new TableOptions
            {
                Genes = random.Next(2) == 0 ? [] : ["TP53", "x"],
                HeaderRow = random.Next(8) is < 3 and int row
                ? row
                : null,
                GenesIn = random.Next(6) is < 2 and int lie ? (GenesIn)lie : null
            };
            Exception? failure =
                Record.Exception(() => Infer(Read(string.Join('\n', rows.Select(row => string.Join('\t', row))), options), new() { Threads = 1 }));
            Assert.True(failure is null or InputException, $"trial {trial}: {failure}");
            if (failure is null) read++;
        }
        Assert.InRange(read, trials / 20, trials - trials / 20);
    }

    private static string Show(ExpressionTable table) =>
        string.Join('|', table.Genes.Select(gene => $"{gene.Id} {string.Join(' ', gene.Rows.SelectMany(row => row))}"));

    private static void WriteWorkbook(string path, params (string Name, string Csv)[] sheets)
    {
        const string Schemas = "http://schemas.openxmlformats.org", Main = $"{Schemas}/spreadsheetml/2006/main",
            Links = $"{Schemas}/officeDocument/2006/relationships";
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>"
            + string.Concat(sheets.Select((sheet, s) => $"<sheet name='{sheet.Name}' sheetId='{s + 1}' r:id='r{s}'/>")) + "</sheets></workbook>");
        Add("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
            + string.Concat(sheets.Select((_, s) => $"<Relationship Id='r{s}' Type='{Links}/worksheet' Target='worksheets/sheet{s}.xml'/>"))
            + "</Relationships>");
        foreach ((int s, (_, string csv)) in sheets.Index())
            Add($"xl/worksheets/sheet{s}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>" + string.Concat(csv.Trim().Split('\n').Select((line, r) => $"<row r='{r + 1}'>"
                + string.Concat(line.Split(',').Select(cell => double.TryParse(cell, out _)
                    ? $"<c><v>{cell}</v></c>"
                    : $"<c t='inlineStr'><is><t>{cell}</t></is></c>")) + "</row>")) + "</sheetData></worksheet>");

        void Add(string name, string xml)
        {
            using var writer = new StreamWriter(zip.CreateEntry(name).Open());
            writer.Write(xml);
        }
    }
}
