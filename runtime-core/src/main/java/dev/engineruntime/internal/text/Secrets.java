package dev.engineruntime.internal.text;

import java.util.List;
import java.util.regex.Pattern;

/** Masks credentials in free text. Every quantifier is possessive or bounded, so the time is linear. */
public final class Secrets {

    private static final String MASK = "******";
    private static final String KEY =
            "(?:password|passwd|pwd|passphrase|secret|token|credential|authorization|signature"
                    + "|(?:api|access|account|private)[-_.]?key)(?:[-_.]?(?:key|value|hash))?s?";
    private static final String QUOTED =
            "\"(?:[^\"\\\\]++|\\\\.)*+\"?|'(?:[^'\\\\]++|\\\\.)*+'?|\\\\\"(?:[^\\\\]++|\\\\(?!\"))*+(?:\\\\\")?";
    // A separator ends a bare value only before a space or the next key: passwords contain separators too.
    private static final String BARE =
            "(?:(?:basic|bearer|digest|token) ++)?(?:[^\\s,;&]++|[,;&](?![\\w.-]{1,64}+=|\\s))++";

    static final List<Pattern> SECRETS = List.of(
            secretAfter("://", "(?:[^\\s/:@]{0,256}+:(?!\\d{1,5}+[/?\\s])\\S{0,512}|[^\\s/?]{1,512})(?=@)"),
            secretAfter("jdbc:oracle:\\w{1,8}+:", "[^\\s@]{1,512}+(?=@)"),
            secretAfter(KEY + "(?:\\\\?[\"'])?\\s{0,16}+[=:]\\s{0,16}+", QUOTED + "|" + BARE),
            secretAfter("--[\\w-]{0,32}?" + KEY + " ++", QUOTED + "|\\S++"),
            secretAfter("\\bbearer\\s++", "[\\w.~+/=-]++"));

    private Secrets() {}

    public static String mask(String text) {
        String masked = text;
        for (Pattern secret : SECRETS) {
            masked = secret.matcher(masked).replaceAll("$1" + MASK);
        }
        return masked;
    }

    private static Pattern secretAfter(String lead, String value) {
        return Pattern.compile("(" + lead + ")(?:" + value + ")", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
    }
}
