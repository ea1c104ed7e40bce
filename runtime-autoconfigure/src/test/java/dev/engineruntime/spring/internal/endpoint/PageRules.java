package dev.engineruntime.spring.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What holds for the page whatever it shows: no box scrolls, and its labels need no more than the glossary. */
final class PageRules {

    /** The words of labels that mean what they mean anywhere. A word of the engine's own belongs in the glossary. */
    private static final Set<String> PLAIN = Set.of("""
            all and background before cause created depends down events failed failure fewer for gave happens hour id in
            initialized is its kept known last latest limit minute minutes more next no on or other previous
            reason restart restarts running seen show start started starting startup state stop stopped stopping that the
            up version waits warning warnings what where why with am pm cancel
            """.split("\\s+"));

    private static final String LABELS = """
            const labels = 'h2, dt, thead th, summary, option, .pill, .kind, .legend span, .node small, .fold, .commands button';
            return [...document.querySelectorAll(labels)].filter(node => !node.matches('#detail h2, dialog h2, .aside summary')).map(node => node.textContent);
            """;

    private static final String OVERFLOWING = """
            const scrolls = node => /auto|scroll/.test(getComputedStyle(node).overflow);
            const sticksOut = node => node.getBoundingClientRect().right > node.closest('section').getBoundingClientRect().right + 1;
            const page = document.documentElement;
            return [...document.querySelectorAll('section *')].filter(node => scrolls(node) || sticksOut(node))
              .concat(page.scrollWidth > page.clientWidth ? [page] : []).map(node => node.cloneNode().outerHTML);
            """;

    private PageRules() {}

    /** Checks the page at a phone's width and at a desk's, and keeps a picture of each. */
    static void check(Browser browser, String picture) throws IOException {
        assertThat(unexplained(strings(browser, LABELS)))
                .as("words that the glossary lacks")
                .isEmpty();
        for (int width : new int[] {360, 1360}) {
            browser.resize(width, 1200);
            App.eventually(() -> assertThat(strings(browser, OVERFLOWING))
                    .as("what scrolls or sticks out at a width of %d", width)
                    .isEmpty());
            browser.screenshot(picture + "-" + width);
        }
    }

    /** The words of these labels that are neither plain nor part of a term in the glossary. */
    static List<String> unexplained(List<String> labels) throws IOException {
        Pattern terms = Pattern.compile(glossary()
                .sorted(Comparator.comparing(String::length).reversed())
                .map(Pattern::quote)
                .collect(Collectors.joining("|", "\\b(?:", ")(?:s|d|ed)?\\b")));
        return labels.stream()
                .map(label -> terms.matcher(inWords(label)).replaceAll(" "))
                .flatMap(rest -> Stream.of(rest.split(" ")))
                .filter(word -> !word.isEmpty() && !PLAIN.contains(word))
                .distinct()
                .toList();
    }

    /** The first column, and the kinds that the row "Kind" lists. */
    private static Stream<String> glossary() throws IOException {
        return Files.readAllLines(Path.of("../docs/glossary.md")).stream()
                .filter(line -> line.startsWith("| "))
                .flatMap(line -> line.startsWith("| Kind ")
                        ? Stream.concat(
                                Stream.of("kind"),
                                Pattern.compile("`([a-z-]+)`")
                                        .matcher(line)
                                        .results()
                                        .map(kind -> kind.group(1)))
                        : Stream.of(line.split("\\|")[1].split(",")))
                .map(PageRules::inWords);
    }

    private static String inWords(String text) {
        return text.toLowerCase(Locale.ROOT).replaceAll("[^a-z]+", " ").strip();
    }

    private static List<String> strings(Browser browser, String script) {
        return ((List<?>) browser.driver.executeScript(script))
                .stream().map(String::valueOf).toList();
    }
}
