#include "client/readers/winds/workbook.h"

#include <zip.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "client/readers/winds/vocabulary.h"
#include "proto/support/status.h"
#include "proto/support/text_file.h"

namespace gasworks::winds {
namespace {

constexpr size_t kLargestUnpacked = 64 << 20;
constexpr size_t kMostCells = 1'000'000;
constexpr char kOldExcelSignature[] = "\xD0\xCF\x11\xE0";

absl::Status DamagedWorkbook() {
  return Invalid("it is not a whole .xlsx or .ods workbook; save it again, or as CSV");
}

// Writers differ in the prefixes that they give to XML's namespaces.
absl::string_view LocalName(absl::string_view name) { return name.substr(name.find(':') + 1); }

const char* Attribute(pugi::xml_node node, absl::string_view name) {
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (LocalName(attribute.name()) == name) return attribute.value();
  }
  return "";
}

// Visits the nodes under `root` in order, and those under a node only if `visit` returns true.
template <typename Visitor>
void Walk(pugi::xml_node root, Visitor visit) {
  for (pugi::xml_node node = root.first_child(); !node.empty();) {
    if (visit(node) && !node.first_child().empty()) {
      node = node.first_child();
      continue;
    }
    while (node != root && node.next_sibling().empty()) node = node.parent();
    node = node == root ? pugi::xml_node() : node.next_sibling();
  }
}

// The outermost elements of this name under `root`.
std::vector<pugi::xml_node> Elements(pugi::xml_node root, absl::string_view name) {
  std::vector<pugi::xml_node> found;
  Walk(root, [&](pugi::xml_node node) {
    const bool match = LocalName(node.name()) == name;
    if (match) found.push_back(node);
    return !match;
  });
  return found;
}

// Without formulas, pronunciation guides and comments.
std::string TextUnder(pugi::xml_node root) {
  std::string text;
  Walk(root, [&](pugi::xml_node node) {
    const absl::string_view name = LocalName(node.name());
    text += name == "p" || name == "s" ? " " : node.value();
    return name != "f" && name != "rPh" && name != "annotation";
  });
  return text;
}

// The unit that a number format like `0.0" km/h"` or `0\\ \\k\\t` shows, after a blank; or nothing.
std::string UnitOfFormat(absl::string_view code) {
  code = code.substr(0, code.find(';'));
  std::string suffix(code.substr(code.find_last_of("0#?") + 1));
  std::erase_if(suffix, [](char c) { return c == '"' || c == '\\'; });
  absl::StripAsciiWhitespace(&suffix);
  return IsUnit(suffix) ? " " + suffix : "";
}

class WorkbookReader {
 public:
  explicit WorkbookReader(zip_t* archive) : archive_(archive) {}

  absl::StatusOr<std::vector<Table>> Read() {
    RETURN_IF_ERROR(Has("content.xml") ? ReadOpenDocument() : ReadExcel());
    return std::move(sheets_);
  }

 private:
  bool Has(const std::string& path) const {
    return zip_name_locate(archive_, path.c_str(), ZIP_FL_NOCASE) >= 0;
  }

  // Counts what is unpacked, and what repeated cells and shared strings expand to.
  absl::Status Spend(size_t bytes, size_t cells) {
    bytes_ += bytes;
    cells_ += cells;
    if (bytes_ <= kLargestUnpacked && cells_ <= kMostCells) return absl::OkStatus();
    return Invalid("the workbook has over ", kLargestUnpacked >> 20, " MiB or ", kMostCells,
                   " cells; save the winds alone");
  }

  absl::Status Load(const std::string& path, pugi::xml_document& document) {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen(archive_, path.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!file) return DamagedWorkbook();
    std::string xml;
    std::array<char, 1 << 16> buffer{};
    while (const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size())) {
      if (count < 0) return DamagedWorkbook();
      RETURN_IF_ERROR(Spend(count, 0));
      xml.append(buffer.data(), count);
    }
    constexpr unsigned kOptions = pugi::parse_default | pugi::parse_ws_pcdata_single;
    return document.load_buffer(xml.data(), xml.size(), kOptions) ? absl::OkStatus()
                                                                  : DamagedWorkbook();
  }

  absl::Status Put(const std::string& raw, size_t column, Row& row) {
    std::string text = DecodeText("  " + raw).value_or("");
    std::ranges::replace(text, '\n', ' ');
    absl::StripAsciiWhitespace(&text);
    if (text.empty()) return absl::OkStatus();
    if (column < row.cells.size()) return DamagedWorkbook();
    RETURN_IF_ERROR(Spend(text.size(), std::min(column - row.cells.size(), kMostCells) + 1));
    row.text += row.cells.empty() ? text : "\t" + text;
    row.cells.resize(column, Cell(""));
    row.cells.emplace_back(text);
    return absl::OkStatus();
  }

  absl::Status ReadExcelStyles(const std::string& path) {
    constexpr size_t kMostFormats = 256;  // As in Excel.
    pugi::xml_document styles;
    RETURN_IF_ERROR(Load(path, styles));
    std::map<std::string, std::string> units;
    for (const pugi::xml_node format : Elements(styles, "numFmt")) {
      if (units.size() < kMostFormats && !units.contains(Attribute(format, "numFmtId")))
        units[Attribute(format, "numFmtId")] = UnitOfFormat(Attribute(format, "formatCode"));
    }
    for (const pugi::xml_node list : Elements(styles, "cellXfs")) {
      for (const pugi::xml_node style : Elements(list, "xf")) {
        style_units_.push_back(units[Attribute(style, "numFmtId")]);
        RETURN_IF_ERROR(Spend(style_units_.back().size(), 0));
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadExcel() {
    pugi::xml_document workbook;
    pugi::xml_document links;
    RETURN_IF_ERROR(Load("xl/workbook.xml", workbook));
    RETURN_IF_ERROR(Load("xl/_rels/workbook.xml.rels", links));
    std::map<std::string, std::string> paths;
    for (const pugi::xml_node link : Elements(links, "Relationship")) {
      const std::string target = Attribute(link, "Target");
      const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      paths[Attribute(link, "Id")] = path;
      if (absl::EndsWith(Attribute(link, "Type"), "/styles") && Has(path))
        RETURN_IF_ERROR(ReadExcelStyles(path));
      if (!absl::EndsWith(Attribute(link, "Type"), "/sharedStrings") || !Has(path)) continue;
      pugi::xml_document strings;
      RETURN_IF_ERROR(Load(path, strings));
      for (const pugi::xml_node item : Elements(strings, "si")) shared_.push_back(TextUnder(item));
    }
    for (const pugi::xml_node sheet : Elements(workbook, "sheet")) {
      if (absl::EndsWith(Attribute(sheet, "state"), "idden")) continue;
      pugi::xml_document content;
      RETURN_IF_ERROR(Load(paths[Attribute(sheet, "id")], content));
      sheets_.push_back({.sheet = Attribute(sheet, "name")});
      unsigned line = 0;
      for (const pugi::xml_node row : Elements(content, "row")) {
        line = row.attribute("r").as_uint(line + 1);
        RETURN_IF_ERROR(ReadExcelRow(row, static_cast<int>(line)));
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadExcelRow(pugi::xml_node element, int line) {
    Row row{.line = line};
    size_t column = 0;  // From 1.
    for (const pugi::xml_node cell : Elements(element, "c")) {
      size_t named = 0;
      for (const char* letter = Attribute(cell, "r"); absl::ascii_isupper(*letter); ++letter)
        named = std::min(26 * named + (*letter - 'A' + 1), kMostCells);
      column = named > 0 ? named : column + 1;
      std::string text = TextUnder(cell);
      if (absl::string_view(Attribute(cell, "t")) == "s") {
        size_t index = 0;
        if (!absl::SimpleAtoi(text, &index) || index >= shared_.size()) return DamagedWorkbook();
        text = shared_[index];
        RETURN_IF_ERROR(Spend(text.size(), 0));
      } else if (const size_t style = cell.attribute("s").as_uint();
                 style < style_units_.size() && !style_units_[style].empty() && QuantityIn(text)) {
        text += style_units_[style];
      }
      RETURN_IF_ERROR(Put(text, column - 1, row));
    }
    if (!row.cells.empty()) sheets_.back().rows.push_back(std::move(row));
    return absl::OkStatus();
  }

  static size_t Repeats(pugi::xml_node node, const char* attribute) {
    uint32_t count = 1;
    return absl::SimpleAtoi(Attribute(node, attribute), &count) ? count : 1;
  }

  absl::Status ReadOpenDocument() {
    pugi::xml_document content;
    RETURN_IF_ERROR(Load("content.xml", content));
    for (const pugi::xml_node sheet : Elements(content, "table")) {
      sheets_.push_back({.sheet = Attribute(sheet, "name")});
      size_t line = 1;
      for (const pugi::xml_node row : Elements(sheet, "table-row")) {
        // Equal rows would only be averaged, so one stands for them all.
        RETURN_IF_ERROR(ReadOpenDocumentRow(row, static_cast<int>(line)));
        line += Repeats(row, "number-rows-repeated");
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadOpenDocumentRow(pugi::xml_node element, int line) {
    Row row{.line = line};
    size_t column = 0;
    for (const pugi::xml_node cell : element.children()) {
      const std::string value = Attribute(cell, "value");
      std::string text = TextUnder(cell);
      if (!value.empty()) {
        // What is shown is rounded, but may have a unit.
        const auto shown = QuantityIn(std::string(absl::StripAsciiWhitespace(text)));
        text = shown ? value + " " + shown->unit : value;
      }
      const size_t end = column + Repeats(cell, "number-columns-repeated");
      for (; column < end; ++column) {
        RETURN_IF_ERROR(Put(text, column, row));
        if (row.cells.size() <= column) break;  // It is blank, however often it repeats.
      }
      column = end;
    }
    if (!row.cells.empty()) sheets_.back().rows.push_back(std::move(row));
    return absl::OkStatus();
  }

  zip_t* archive_;
  size_t bytes_ = 0;
  size_t cells_ = 0;
  std::vector<std::string> shared_;
  std::vector<std::string> style_units_;  // By a cell's style.
  std::vector<Table> sheets_;
};

}  // namespace

bool IsWorkbook(const std::string& bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with(kOldExcelSignature);
}

absl::StatusOr<std::vector<Table>> ReadWorkbook(const std::string& bytes) {
  if (bytes.starts_with(kOldExcelSignature))
    return Invalid("it is an old .xls workbook, or has a password; save it as .xlsx or CSV");
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (archive) return WorkbookReader(archive.get()).Read();
  zip_source_free(source);
  return DamagedWorkbook();
}

}  // namespace gasworks::winds
