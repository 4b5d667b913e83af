// Series in archives, workbooks and JSON.
#include <unistd.h>

#include <array>

#include "io/containers/byte_stream.hpp"
#include "io/table/unit_tables.hpp"
#include "io/workbook/number_format.hpp"
#include "tests/series/series_files.hpp"
#include "tests/support/packed_files.hpp"
#include "tests/support/repeated.hpp"

namespace firmwatt {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Containers = SeriesFiles;

constexpr const char* kPlainText = "t,p (kW)\n2024-03-15 00:00,1.5\n2024-03-15 01:00,0.5\n";
constexpr const char* kPlainOutline = "2024-03-15T00:00:00, 1 h: 1.5 0.5 kW";

std::string plain_sheet(const std::string& title = "p (kW)") {
  return sheet_xml({{"\"t", '"' + title}, {"@145366", "1.5"}, {"@145366.041666666664", "0.5"}});
}

TEST_F(Containers, AreOpenedByTheirContentUpToThreeDeep) {
  const std::string book = workbook_of({{"Data", plain_sheet()}});
  const std::string text = kPlainText;
  for (const std::string& bytes :
       {gzipped(text),
        gzipped(text.substr(0, 20)) + gzipped(text.substr(20)) + std::string(9, '\0'),
        zipped({{"a/b.csv", text}}), zipped({{"b.csv.gz", gzipped(text)}}), book,
        gzipped(zipped({{"book.xlsx", book}}))}) {
    EXPECT_EQ(outline(bytes), kPlainOutline);
  }
  EXPECT_THAT(outline(gzipped(gzipped(gzipped(book)))), HasSubstr("deeper than the limit of 3"));
}

TEST_F(Containers, AWorkbookMayComeThroughAPipe) {
  const std::string book = workbook_of({{"Data", plain_sheet()}});
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], book.data(), book.size()), std::ssize(book));
  close(ends[1]);
  EXPECT_THAT(read_series("/dev/fd/" + std::to_string(ends[0]), {}).columns[0].values,
              ElementsAre(1.5, 0.5));
  close(ends[0]);
}

TEST_F(Containers, DamageIsRefusedAndNeverReadAsOtherNumbers) {
  const std::string gzip = gzipped(kPlainText);
  std::string wrong_sum = gzip;
  wrong_sum[gzip.size() - 6] ^= 1;
  EXPECT_THAT(outline(wrong_sum), HasSubstr("gzip file is damaged"));
  EXPECT_THAT(outline(gzip.substr(0, gzip.size() - 4)), HasSubstr("ends too soon"));
  std::string zip = packed({{"a.csv", kPlainText}}, Packing::kUncompressedZip);
  EXPECT_THAT(outline(zip.substr(0, zip.size() - 30)), HasSubstr("index is missing"));
  zip[zip.find("1.5")] = '7';
  EXPECT_THAT(outline(zip), HasSubstr("CRC"));
  const std::string sheet = plain_sheet();
  for (const auto& [xml, cause] :
       PackedFiles{{sheet.substr(0, sheet.size() - 5), "bad XML"},
                   {"<!DOCTYPE a [<!ENTITY b 'c'>]>" + sheet, "document type"},
                   {repeated("<a>", 100), "deeper than the limit of 64"},
                   {"<a b='" + std::string(5'000'000, 'c') + "'/>", "a tag"},
                   {sheet_xml({{"<c t='s'><v>0</v></c>"}}), "a text that it lacks"},
                   {sheet_xml({{"<c r='XFE1'><v>0</v></c>"}}), "beyond the last column"},
                   {"<a><row r='2'/><row r='1'/></a>", "out of order"}}) {
    EXPECT_THAT(outline(workbook_of({{"Data", xml}})), HasSubstr(cause));
  }
}

TEST_F(Containers, WhatGrowsTooMuchIsRefused) {
  const std::string blanks = repeated(std::string(1000, ' ') + "\n", kFreeUnpackedBytes / 990);
  EXPECT_THAT(outline(gzipped(blanks)), HasSubstr("250 times its packed size"));
  EXPECT_THAT(outline(zipped({{"a.csv", blanks}})), HasSubstr("250 times its packed size"));
  const std::string long_texts = "<a>" + repeated("<row><c t='s'><v>0</v></c></row>", 400) + "</a>";
  EXPECT_THAT(outline(workbook_of({{"A", long_texts}}, "",
                                  "<si><t>" + std::string(100'000, 'x') + "</t></si>")),
              HasSubstr("250 times its packed size"));
  SourceFile small(file("x"), 10);
  EXPECT_THAT(refusal([&] { small.check_length("a", 11); }), HasSubstr("limit of 10 bytes"));
}

TEST_F(Containers, OtherFormatsAreRefusedByName) {
  for (const auto& [bytes, cause] :
       PackedFiles{{"PAR1\x15\x04", "pandas.read_parquet"},
                   {"\xD0\xCF\x11\xE0\xA1", "(.xls)"},
                   {"BZh91AY&SY", "bzip2"},
                   {zipped({{"xl/workbook.bin", "x"}}), ".xlsb"},
                   {zipped({{"mimetype", "x"}, {"content.xml", "x"}}), ".ods"},
                   {"100,NEM12,202403150000,A,B\n900\n", "NEM12"},
                   {"200,1,B1\n300,20240315" + repeated(",1", 48) + ",A\n", "NEM12"}}) {
    EXPECT_THAT(outline(bytes), HasSubstr(cause));
  }
}

TEST_F(Containers, TheOnlyMemberWithTheColumnIsReadAndOthersNeedAName) {
  PackedFiles files{{"README.txt", "Exported by us.\n"},
                    {"logo.png", "\x89PNG\1"},
                    {"__MACOSX/._a.csv", kPlainText},
                    {"q.csv", "t,q\n0:00,4\n1:00,3\n"},
                    {"data/a.csv", kPlainText}};
  EXPECT_EQ(outline(zipped(files)), kPlainOutline);
  EXPECT_THAT(read(zipped(files)).notes, ElementsAre("Of 4 members, 'data/a.csv' is read."));
  files.emplace_back("data/b.csv", "t,p\n0:00,4\n1:00,3\n");
  EXPECT_THAT(outline(zipped(files)), HasSubstr("--member with one of 'data/a.csv', 'data/b.csv'"));
  EXPECT_EQ(outline(zipped(files), "p", {.member = "B.csv"}), "0 h, 1 h: 4 3");
  EXPECT_THAT(outline(zipped(files), "p", {.member = "c"}), HasSubstr("no member is named 'c'"));
  // The damaged one might have been meant.
  files.back().second = gzipped(kPlainText).substr(0, 30);
  EXPECT_THAT(outline(zipped(files)), HasSubstr("--member"));
}

TEST_F(Containers, SheetsAreChosenLikeMembers) {
  const std::string book = workbook_of({{"About", sheet_xml({{"\"Made by us"}})},
                                        {"Empty", sheet_xml({})},
                                        {".old", plain_sheet("p (W)")},
                                        {"Roof", plain_sheet()},
                                        {"Barn", plain_sheet("q (MW)")}});
  EXPECT_EQ(outline(book), kPlainOutline);
  EXPECT_THAT(outline(book, "#2"), HasSubstr("--sheet with one of 'Roof', 'Barn'"));
  EXPECT_THAT(outline(book, "#2", {.sheet = "barn"}), testing::EndsWith("0.5 MW"));
  EXPECT_THAT(outline(book, "p", {.sheet = ".old"}), testing::EndsWith("0.5 W"));
  EXPECT_THAT(outline(book, "p", {.sheet = "Barn"}), HasSubstr("sheet 'Barn', line 1: no column"));
}

TEST_F(Containers, OneWorkbookMayHoldTheUnitsAndTheirCovariance) {
  const std::string path = file(workbook_of(
      {{"R", sheet_xml({{"\"b", "\"a", "\"name"}, {"9", "1.125", "\"b"}, {"1.125", "4", "\"a"}})},
       {"U", sheet_xml(
                 {{"\"name", "\"mean", "\"std"}, {"\"a", "1.234", "2"}, {"\"b", "\"2,5", "3"}})}}));
  EXPECT_THAT(read_units(path, {}).means, ElementsAre(1.234, 2.5));
  EXPECT_THAT(read_covariance(path, {"a", "b"}, 2, {"comma"}).values,
              ElementsAre(4, 1.125, 1.125, 9));
}

TEST(SerialDays, AreWrittenAsTheirFormatShowsThem) {
  const auto shown = [](double days, const char* code, bool from_1904 = false) {
    std::string text;
    return write_serial_day(days, time_format_of(code), from_1904, text) ? text : "number";
  };
  EXPECT_EQ(shown(45366, "[$-409]d\\-mmm\\-yy;@"), "2024-03-15");
  EXPECT_EQ(shown(43904, "yyyy\"年\"m\"月\"", true), "2024-03-15");
  EXPECT_EQ(shown(45366.5, "DD.MM.YYYY"), "2024-03-15 12:00:00");
  EXPECT_EQ(shown(45365.99999995, "m/d/yy h:mm AM/PM"), "2024-03-15 00:00:00");
  EXPECT_EQ(shown(45366.25, "h:mm"), "2024-03-15 06:00:00");
  EXPECT_EQ(shown(2.25, "h:mm"), "06:00:00");
  EXPECT_EQ(shown(1.25, "[h]:mm"), "30:00:00");
  EXPECT_EQ(shown(1.5 / 86400, "mm:ss.000"), "00:00:01.500");
  EXPECT_EQ(shown(59, "yyyy-mm-dd"), "1900-02-28");
  for (const char* code :
       {"General", "0.00E+00", "0.0 \"days\"", "#,##0 kWh", "[Red]0", "@", "0\\h"})
    EXPECT_EQ(shown(45366, code), "number") << code;
  EXPECT_EQ(shown(1e300, "yyyy"), "number");
}

TEST_F(Containers, MergedCellsStandOverTheirColumnsAndInEachOfTheirRows) {
  const std::string book = workbook_of(
      {{"A", sheet_xml({{"\"Output in MW"},
                        {"\"Site", "\"Date", "\"Time", "\"East", "", "\"West"},
                        {"", "", "", "\"Wind", "\"Sun", "\"Wind", "\"Sun"},
                        {"\"a", "@245366", "@30", "1", "2", "3", "4"},
                        {"", "", "@30.5", "4", "3", "2", "1"},
                        {"\"b", "@245366", "@30", "9", "9", "9", "9"}},
                       "<mergeCell ref='A1:G1'/><mergeCell ref='A2:A3'/><mergeCell ref='D2:E2'/>"
                       "<mergeCell ref='A4:A5'/><mergeCell ref='B4:B5'/>")}});
  EXPECT_EQ(outline(book, "West Sun", {.where = {"Site=a"}}), "2024-03-15T00:00:00, 12 h: 4 1 MW");
}

TEST_F(Containers, CellsOfEveryTypeAreRead) {
  const auto with = [&](const std::string& cell, const std::string& settings = "") {
    return outline(workbook_of(
        {{"A", sheet_xml({{"\"date", "<c r='C1' t='s'><v>0</v></c>"},
                          {"2.0240315E7", "<c r='C2'><v>1.234</v></c>"},
                          {"20240316.0", "", cell}})}},
        settings, "<si><r><t>p_x000D_</t></r><r><t> (W)</t></r><rPh><t>pii</t></rPh></si>"));
  };
  const std::string start = "2024-03-15T00:00:00, 24 h: 1.234 ";
  EXPECT_EQ(with("\"0,5"), start + "0.5 W");
  EXPECT_EQ(with("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>"), start + "nan W");
  EXPECT_EQ(with("<c><f>1-1</f><v>0</v></c>"), start + "0 W");
  EXPECT_THAT(with("<c><f>1+1</f><v/></c>"), HasSubstr("no saved result"));
  EXPECT_THAT(with("<c><f>1+1</f><v>0</v></c>", "<calcPr fullCalcOnLoad='1'/>"),
              HasSubstr("no saved result"));
  EXPECT_THAT(with("<c t='b'><v>1</v></c>"), HasSubstr("'TRUE'"));
}

/// A sheet with these cells under one title, an hour apart.
std::string hourly_book(const std::string& title, const std::vector<std::string>& cells,
                        const std::string& settings = "") {
  std::vector<std::vector<std::string>> rows{{"\"t", '"' + title}};
  for (const std::string& cell : cells)
    rows.push_back({fmt::format("\"{}:00", rows.size() - 1), cell});
  return workbook_of({{"A", sheet_xml(rows)}}, settings);
}

TEST_F(Containers, ANumberHasTheUnitThatItsFormatShows) {
  EXPECT_EQ(outline(hourly_book("p", {"@5475", "@51.234", "@62500"})),
            "0 h, 1 h: 475 1.234 2500 W");
  EXPECT_EQ(outline(hourly_book("p", {"@62500", "@61250"})), "0 h, 1 h: 2.5 1.25 kW");
  for (const auto& [code, shown] : PackedFiles{{"0.0%", "% 2"},
                                               {"0\\%", "% 0"},
                                               {R"(#,##0.00\ \k\W\h;[Red]-0)", "kWh 0"},
                                               {R"([>=1000]0.0,,"MW";0"W")", "MW -6"},
                                               {"0 [$kWh-409]", "kWh 0"},
                                               {R"(General" kW"_))", "kW 0"},
                                               {"#,##0,", " -3"},
                                               {R"(0.0,"k")", " 0"},
                                               {R"(0 "W/m2")", " 0"},
                                               {"0.00E+00", " 0"}}) {
    const NumberFormat format = number_format_of(code);
    EXPECT_EQ(fmt::format("{} {}", format.unit, format.exponent), shown) << code;
  }
}

TEST_F(Containers, PerCentStaysAShareUnlessItIsAChargeOrTitledSo) {
  const std::vector<std::string> cells{"@40.9", "@40.07"};
  EXPECT_THAT(read(hourly_book("p (%)", cells)).columns[0].values, ElementsAre(90, 7));
  EXPECT_EQ(outline(hourly_book("p", cells), "p", {.companions = {{.is_state = true}}}),
            "0 h, 1 h: 90 7 %");
  EXPECT_EQ(outline(hourly_book("p", cells)), "0 h, 1 h: 0.9 0.07");
  const std::string units = workbook_of({{"A", sheet_xml({{"\"mean"}, {"@40.9"}, {"@57"}})}});
  EXPECT_THAT(read_units(file(units), {}).means, ElementsAre(0.9, 7));
}

TEST_F(Containers, PlainDaysCountFromTheWorkbooksEpoch) {
  const std::string sheet = sheet_xml({{"\"Time", "\"p"}, {"43951", "2"}, {"43951.5", "1"}});
  EXPECT_EQ(outline(workbook_of({{"A", sheet}}, "<workbookPr date1904='1'/>")),
            "2024-05-01T00:00:00, 12 h: 2 1");
  EXPECT_EQ(outline(workbook_of({{"A", sheet}})), "2020-04-30T00:00:00, 12 h: 2 1");
}

TEST_F(Containers, AnErrorInALoneColumnIsAGapAndNeverItsHeader) {
  const SeriesOptions hourly{.step = "1h"};
  const std::string gap = "0 h, 1 h: 3 1 2 nan 5 1 4 1 3";
  for (const std::string error : {"#NAME?", "#SPILL!", "#BEZUG!", "#NV", "Err:502"}) {
    EXPECT_EQ(outline(fmt::format("p\n3\n1\n2\n{}\n5\n1\n4\n1\n3\n", error), "#1", hourly), gap)
        << error;
  }
  const std::string sheet = sheet_xml({{"\"p"}, {"3"}, {"<c t='e'><v>#NEW</v></c>"}, {"1"}});
  EXPECT_EQ(outline(workbook_of({{"A", sheet}}), "p", hourly), "0 h, 1 h: 3 nan 1");
  const std::string fault = "p\n3\n1\n2\nFault\n5\n1\n4\n1\n3\n";
  EXPECT_THAT(outline(fault, "#1", hourly), HasSubstr("line 5: found 'Fault'"));
  EXPECT_EQ(outline(fault, "#1", {.step = "1h", .missing = "Fault"}), gap);
}

TEST_F(Containers, AFormulasZeroIsTrueWhereOthersInItsColumnHaveResults) {
  const auto with = [&](std::vector<std::string> results) {
    for (std::string& result : results) result = fmt::format("<c><f>A1</f><v>{}</v></c>", result);
    return outline(hourly_book("p", results, "<calcPr fullCalcOnLoad='1'/>"));
  };
  EXPECT_EQ(with({"0", "0", "2", "1"}), "0 h, 1 h: 0 0 2 1");
  EXPECT_THAT(with({"0", "0", "0", "0"}), HasSubstr("no saved result"));
}

TEST_F(Containers, PartsAreFoundByTheirLinksAndStylesByTheirFallbacks) {
  const auto link = [](const char* type, const char* target) {
    return fmt::format("<Relationship Id='1' Type='/{}' Target='{}'/>", type, target);
  };
  const auto either = [](const std::string& style) {
    return fmt::format(
        "<mc:AlternateContent><mc:Choice>{0}</mc:Choice><mc:Fallback>{0}"
        "</mc:Fallback></mc:AlternateContent>",
        style);
  };
  EXPECT_EQ(outline(zipped({{"_rels/.rels", link("officeDocument", "/data/main.xml")},
                            {"data/main.xml", "<sheets><sheet name='A' id='1'/></sheets>"},
                            {"data/_rels/main.xml.rels", "<r>" + link("worksheet", "../a.xml") +
                                                             link("styles", "s.xml") + "</r>"},
                            {"data/s.xml", "<cellXfs>" + either("<xf/>") +
                                               either("<xf numFmtId='22'/>") + "</cellXfs>"},
                            {"a.xml", plain_sheet()}})),
            kPlainOutline);
}

TEST_F(Containers, AZipMayHaveALongCommentAndNamesInTheOldCodePage) {
  std::string zip = zipped({{"M_rz.csv", kPlainText}, {"April.csv", with_values("p", {"7", "3"})}});
  for (std::size_t at = 0; (at = zip.find("M_rz", at)) != std::string::npos;) zip[at + 1] = '\x84';
  zip.replace(zip.size() - 2, 2, std::string(2 + 0xFFFF, '\xFF'));
  EXPECT_EQ(outline(zip, "p", {.member = "März.csv"}), kPlainOutline);
  EXPECT_EQ(outline(gzipped(zip), "p", {.member = "März.csv"}), kPlainOutline);
}

TEST_F(Containers, JsonRecordsAreRows) {
  const std::string first = R"({"t": "2024-03-15 00:00", "p": 1.5})";
  const std::string second = R"({"tags": ["x"], "p": "0.5", "t": "2024-03-15 01:00"})";
  const std::string list = "[" + first + ", " + second + "]";
  EXPECT_EQ(outline(list, "p", {.unit = "kW"}), kPlainOutline);
  EXPECT_EQ(outline(first + "\n" + second + "\n", "p", {.unit = "kW"}), kPlainOutline);
  EXPECT_EQ(outline(R"({"links": [{"a": 1}], "data": )" + list + R"(, "meta": {"unit": "kW"}})"),
            kPlainOutline);
  const std::string meters = R"({"meters": [{"values": )" + list + R"(, "id": "a", "unit": "kW"},
      {"id": "b", "unit": "W", "values": [{"t": "2024-03-15 02:00", "p": 7}]}]})";
  EXPECT_EQ(outline(meters, "p", {.unit = "kW", .where = {"id=a"}}), kPlainOutline);
  EXPECT_EQ(outline(R"([{"t": "0:00", "p": {"value": 2, "unit": "W"}}, {"t": "1:00", "p": null},
                        {"t": "2:00", "p": {"value": 1, "unit": "W"}}])",
                    "p.value"),
            "0 h, 1 h: 2 nan 1 W");
  EXPECT_EQ(outline(R"({"data": [[1710460800000, 1.234], [1710464400000, 0.5]]})", "#2",
                    {.decimal = "comma"}),
            "2024-03-15T00:00:00Z, 1 h: 1.234 0.5");
  EXPECT_EQ(outline("[" + list + "]", "p", {.unit = "kW"}), kPlainOutline);
  EXPECT_EQ(outline(R"({"data": )" + list + R"(, "q": {"units": "W"}, "p": {"units": "kW"}})"),
            kPlainOutline);
  EXPECT_EQ(outline(R"([{"p": 2, "end_at": 1710464400}, {"p": 1, "end_at": 1710468000}])"),
            "2024-03-15T00:00:00Z, 1 h: 2 1");
  const std::string two = R"({"a": )" + list + R"(, "b": )" + list + "}";
  EXPECT_THAT(outline(two), HasSubstr("--sheet with one of 'a', 'b'"));
  EXPECT_EQ(outline(two, "p", {.unit = "kW", .sheet = "b"}), kPlainOutline);
  EXPECT_THAT(outline(R"([{"t": "0:00", "p": 1}, {"t": "1:00", "p": 2}, {"t": "2:00", "p": "x"}])"),
              HasSubstr("record 3: found 'x'"));
  EXPECT_THAT(outline(list.substr(0, list.size() - 1)), HasSubstr("not valid JSON"));
  EXPECT_THAT(outline(repeated("[", 100'000)), HasSubstr("deeper than 64"));
}

}  // namespace
}  // namespace firmwatt
