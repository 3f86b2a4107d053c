#include "page.h"

#include <array>

#include "../figures/figure.h"
#include "../nodes/nodes.h"
#include "../style/css.h"
#include "embedded/document_css.h"
#include "embedded/document_js.h"
#include "lines.h"
#include "page_anchors.h"
#include "page_columns.h"
#include "page_plan.h"
#include "relicfs/store/path.h"
#include "relicfs/tree/page/page.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

class Typesetter {
 public:
  // `links` is null outside a site.
  Typesetter(const Model& model, std::string_view name, references::Links* links)
      : model_(model),
        links_(links),
        plan_(planPage(model)),
        page_{.name = name, .style = embedded::document_css, .script = embedded::document_js, .folds = true},
        text_(model, links) {}

  std::string run() {
    nodes_.reserve(3 * model_.parsed().bytes.size() + 80 * plan_.size());
    // The root is not shown, but has its number if it is a figure.
    figureCount_ = figures::isFigure(model_.view(0)) ? 1 : 0;
    for (place_ = 1; place_ < plan_.size(); ++place_) addNode(plan_[place_]);
    closeBranches(0);
    closeListing();
    if (links_ != nullptr) links_->addUsers(nodes_);
    if (hasComments_) addSwitch("comments", "Comments", " checked");
    if ((text_.allLooks() & lookOf('h')) != 0) addSwitch("hidden", "Hidden text", "");
    Html& lead = page_.lead;
    if (contents_.size() != 0) {
      lead.markup("<nav><details open><summary>Contents</summary><ol>\n").append(contents_);
      lead.markup("</ol></details></nav>\n");
    }
    lead.markup(codeBytes_ > 4 * proseBytes_ ? Markup("<main class=\"source\">\n") : Markup("<main>\n"));
    nodes_.markup("</main>");
    return framePage(page_);
  }

 private:
  using Form = PlannedNode::Form;

  void addSwitch(Markup id, Markup label, Markup state) {
    Html& html = page_.controls;
    html.markup("<label data-after=\"").markup(label).markup("\"><input type=\"checkbox\" id=\"").markup(id);
    html.markup("\" aria-label=\"").markup(label).markup("\"").markup(state).markup("></label>\n");
  }

  void closeListing() {
    if (std::exchange(listingDepth_, 0) != 0) nodes_.markup("</pre>\n");
  }

  void closeBranches(std::size_t left) {
    for (; levels_.size() > left; levels_.pop_back()) {
      if (listingDepth_ > levels_.size()) closeListing();
      nodes_.markup("</details>");
    }
  }

  // One `pre` holds as many lines as it can, with their branches, so that other tools see one piece of code.
  void enterListing(const PlannedNode& planned) {
    if (!planned.isAllLines) return closeListing();
    if (listingDepth_ != 0) return;
    listingDepth_ = planned.depth;
    nodes_.markup(planned.page.className.text() == "example" ? Markup("<pre class=\"examples\">")
                                                             : Markup("<pre>"));
  }

  void addNode(const PlannedNode& planned) {
    closeBranches(planned.depth - 1);
    enterListing(planned);
    anchors_.advance(planned.depth);
    model_.view(planned.index, node_);
    const bool isCode = planned.page.sort == PageStyle::Sort::code;
    (isCode ? codeBytes_ : proseBytes_) += node_.text.size();
    hasComments_ = hasComments_ || node_.comment;
    if (planned.tableLength != 0)
      columns_.emplace(columnsOf(model_, std::span(plan_).subspan(place_, planned.tableLength)),
                       planned.tableLength, isCode);
    const bool isAside = node_.comment && planned.form == Form::paragraph && !columns_;
    text_.start(node_, planned.style, place_, {isCode, planned.form == Form::line, isAside});

    if (planned.hasChildren)
      nodes_.markup(planned.page.isTitled() ? Markup("<details open class=\"section\">")
                                            : Markup("<details open>"));
    const std::size_t level = levels_.empty() ? 0 : levels_.back();
    if (planned.form == Form::line) {
      addLine(planned, level);
    } else if (columns_) {
      addTableRows(planned);
    } else if (planned.form == Form::artwork) {
      addArtwork(planned);
    } else {
      addParagraph(planned, isAside);
    }
    if (columns_ && columns_->isDone()) columns_.reset();
    if (planned.hasChildren)
      levels_.push_back(model_.isProgram() || planned.form == Form::line ? level + 1 : 0);
  }

  void addAnchor() { nodes_.markup(" id=\"").text(anchors_.now()).markup("\""); }

  void addClassAndStyle(const PlannedNode& planned, Markup more = "") {
    nodes_.markup(" class=\"").markup(planned.page.className);
    if (node_.comment) nodes_.markup(" comment");
    nodes_.markup(more).markup("\"");
    if (planned.style.values) nodes_.append(style::blockStyle(*planned.style.values));
  }

  // Opens the node's own element. That of a branch is its `summary`, which then holds any but a `p`.
  void open(const PlannedNode& planned, Markup element, Markup moreClasses = "") {
    nodes_.markup("<").markup(planned.hasChildren ? Markup("summary") : element);
    addAnchor();
    addClassAndStyle(planned, moreClasses);
    if (planned.hasChildren && element.text() != "p") nodes_.markup("><").markup(element);
  }

  void close(const PlannedNode& planned, Markup element) {
    if (!planned.hasChildren || element.text() != "p") nodes_.markup("</").markup(element).markup(">");
    nodes_.markup(planned.hasChildren ? Markup("</summary>\n") : Markup("\n"));
  }

  // A browser breaks at the line feed, and other tools at the `br`, which the style hides.
  void addProse() {
    for (std::size_t start = 0, end = 0; end < node_.text.size(); start = end + 1) {
      end = text_.lineEnd(start);
      text_.add(nodes_, start, end);
      if (end < node_.text.size()) nodes_.markup("<br>\n");
    }
  }

  void addParagraph(const PlannedNode& planned, bool isAside) {
    static constexpr std::array<Markup, 6> headings{"h1", "h2", "h3", "h4", "h5", "h6"};
    const Markup element = planned.form == Form::heading ? headings.at(planned.page.level) : Markup("p");
    open(planned, element);
    isAside = isAside && !node_.text.empty();
    nodes_.markup(isAside ? Markup("><em>") : Markup(">"));
    addProse();
    if (isAside) nodes_.markup("</em>");
    close(planned, element);
    if (planned.form == Form::heading && planned.page.sort == PageStyle::Sort::heading)
      addToContents(planned.page.level);
  }

  void addArtwork(const PlannedNode& planned) {
    std::optional<Html> svg = figures::drawRule(node_);
    Markup kind = " rule";
    std::string failure;
    if (figures::isFigure(node_)) {
      figures::Drawing drawing = figures::drawFigure(node_, ++figureCount_, allowance_);
      failure = drawing.failure;
      if (failure.empty()) svg = std::move(drawing.svg);
      const std::string_view* fit = node_.property("Fit");
      kind = fit != nullptr && trim(*fit) == "TRUE" ? Markup(" drawn fitted") : Markup(" drawn");
    }
    open(planned, "figure", svg ? kind : Markup(" undrawn"));
    if (svg) {
      nodes_.markup(">").append(*svg);
    } else {
      nodes_.markup(" aria-label=\"Figure: ").text(fromLatin1(*node_.property("Artwork"))).markup("\">");
      addProse();
      if (!failure.empty())
        nodes_.markup("<figcaption>This figure cannot be drawn: ").text(failure).markup(".</figcaption>");
    }
    close(planned, "figure");
  }

  // Each node of a table is a `tbody`.
  void addTableRows(const PlannedNode& planned) {
    if (columns_->isAtStart()) {
      if (planned.hasChildren)
        nodes_.markup(node_.comment ? Markup("<summary class=\"comment\">") : Markup("<summary>"));
      nodes_.markup("<table");
      if (planned.style.values) nodes_.append(style::blockStyle(*planned.style.values));
      nodes_.markup(">");
    }
    nodes_.markup("<tbody");
    addAnchor();
    addClassAndStyle(planned);
    columns_->addRows(nodes_.markup(">"), text_, node_.text.size());
    nodes_.markup("</tbody>\n");
    if (columns_->isDone())
      nodes_.markup(planned.hasChildren ? Markup("</table></summary>\n") : Markup("</table>\n"));
  }

  // The tabs and dashes that the text view has before a line. They take no room, and are there for a copy.
  void addLead(std::size_t level, std::string_view line, bool isFirst) {
    const bool needsDashes = node_.comment && !line.starts_with(dashes);
    if (line.empty() || (level == 0 && !needsDashes)) return;
    // Inside a node they would be part of its text, so there they are CDATA, which browsers skip and pandoc
    // reads. pandoc widens a bare tab to the next stop of our own line; the empty comment ends on one.
    nodes_.markup(isFirst ? Markup("<span class=\"lead\">") : Markup("<!----><![CDATA["));
    for (std::size_t i = 0; i < level; ++i) nodes_.markup(isFirst ? Markup("&#9;") : Markup("\t"));
    if (needsDashes) nodes_.text(commentLead);
    nodes_.markup(isFirst ? Markup("</span>") : Markup("]]>"));
  }

  void addLine(const PlannedNode& planned, std::size_t level) {
    const std::string_view text = node_.text;
    std::size_t end = text_.lineEnd(0);
    nodes_.markup(planned.hasChildren ? Markup("<summary") : Markup("<div"));
    // A hanging indent would shift every line but the first.
    addClassAndStyle(planned, columns_ ? Markup(" tabs") : end < text.size() ? Markup(" lines") : Markup(""));
    nodes_.markup(planned.isAllLines ? Markup(">") : Markup("><pre>"));
    addLead(level, text.substr(0, end), true);
    nodes_.markup("<code");
    addAnchor();
    nodes_.markup(">");
    for (std::size_t start = 0;;) {
      columns_ ? columns_->addLine(nodes_, text_, text, end) : text_.add(nodes_, start, end);
      if (end == text.size()) break;
      start = end + 1;
      end = text_.lineEnd(start);
      nodes_.markup("\n");
      addLead(level, text.substr(start, end - start), false);
    }
    nodes_.markup(planned.isAllLines ? Markup("</code>\n") : Markup("</code>\n</pre>"));
    nodes_.markup(planned.hasChildren ? Markup("</summary>") : Markup("</div>"));
  }

  void addToContents(std::size_t level) {
    // Some authors wrote whole paragraphs as headings. Such an entry gets one line.
    constexpr std::size_t longestHeading = 90;
    contents_.markup("<li class=\"").markup(node_.comment ? Markup("comment") : Markup(""));
    if (node_.text.size() > longestHeading) contents_.markup(" long");
    contents_.markup("\" style=\"--level:").number(static_cast<std::int64_t>(level));
    contents_.markup("\"><a href=\"#").text(anchors_.now()).markup("\">");
    text_.addPlain(contents_);
    contents_.markup("</a></li>\n");
  }

  const Model& model_;
  references::Links* links_;
  const std::vector<PlannedNode> plan_;
  Page page_;
  Html& nodes_ = page_.body;
  Html contents_;
  PageText text_;

  // The node that is being set, and its place in the plan.
  ParagraphView node_;
  std::size_t place_ = 0;
  Anchors anchors_;
  // For each open branch, by how many tabs code in it is indented.
  std::vector<std::size_t> levels_;
  // The depth of the outermost lines of the open `pre`, or 0.
  std::size_t listingDepth_ = 0;
  std::optional<PageColumns> columns_;

  // What the document has had so far. One that is nearly all code gets longer lines.
  bool hasComments_ = false;
  std::size_t codeBytes_ = 0;
  std::size_t proseBytes_ = 0;
  std::size_t figureCount_ = 0;
  figures::Allowance allowance_;
};

}  // namespace

ValuePtr makePage(const Model& model, std::string path, const SiteMap* site) {
  return makePageFile(
      nodeId(Role::page), [&model] { return model.stamp(); },
      [&model, path = std::move(path), site] {
        std::optional<references::Links> links;
        if (const SiteMap::File* here = site != nullptr ? site->fileAt(path) : nullptr)
          links.emplace(model, *site, *here);
        return Typesetter(model, baseName(path), links ? &*links : nullptr).run();
      });
}

}  // namespace relicfs::tioga
