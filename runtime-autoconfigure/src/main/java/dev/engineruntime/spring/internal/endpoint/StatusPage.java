package dev.engineruntime.spring.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.core.io.ClassPathResource;

/** Joins the page's files into one document, whose policy lets nothing but its own script and style run. */
final class StatusPage {

    private static final List<String> SCRIPTS =
            List.of("page-dom.js", "page-summary.js", "page-graph.js", "page-charts.js", "page-main.js");

    private StatusPage() {}

    static String assemble() {
        String style = read("page.css");
        String script = SCRIPTS.stream().map(StatusPage::read).collect(Collectors.joining("\n", "'use strict';\n", ""));
        return read("page.html")
                .replace("{{style-hash}}", hash(style))
                .replace("{{script-hash}}", hash(script))
                .replace("{{style}}", style)
                .replace("{{script}}", script);
    }

    private static String read(String name) {
        try {
            // A browser hashes what it has parsed, in which line ends are LF.
            return new ClassPathResource(name, StatusPage.class)
                    .getContentAsString(UTF_8)
                    .replace("\r\n", "\n");
        } catch (IOException missing) {
            throw new UncheckedIOException(missing);
        }
    }

    private static String hash(String text) {
        try {
            return "sha256-"
                    + Base64.getEncoder()
                            .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
