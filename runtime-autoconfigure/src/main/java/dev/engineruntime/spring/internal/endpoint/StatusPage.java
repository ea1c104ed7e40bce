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
public final class StatusPage {

    private static final List<String> SCRIPTS = List.of(
            "page-dom.js",
            "page-summary.js",
            "page-work.js",
            "page-trouble.js",
            "page-graph.js",
            "page-charts.js",
            "page-previous.js",
            "page-main.js");

    private static final String STYLE = read("page.css");
    private static final String SCRIPT =
            SCRIPTS.stream().map(StatusPage::read).collect(Collectors.joining("\n", "'use strict';\n", ""));

    static final String HTML = read("page.html").replace("{{style}}", STYLE).replace("{{script}}", SCRIPT);

    /** As a header, it also keeps Spring Security from adding the application's policy, which would block the script. */
    public static final String POLICY = "default-src 'none'; script-src '" + hash(SCRIPT) + "'; style-src '"
            + hash(STYLE) + "'; connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'";

    private StatusPage() {}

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
