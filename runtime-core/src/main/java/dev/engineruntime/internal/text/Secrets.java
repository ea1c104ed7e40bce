package dev.engineruntime.internal.text;

import java.util.List;
import java.util.regex.Pattern;

/** Masks credentials in free text. Every quantifier is possessive or bounded, so the time is linear. */
public final class Secrets {

    /** How far past the start of a secret a pattern may have to read to recognise it. */
    static final int LONGEST_LOOKAHEAD = 800;

    private static final String MASK = "******";
    private static final String KEY = "(?:password|passwd|pwd|passphrase|secret|token|credential|signature|(?<=[?&])sig"
            + "|(?:api|access|account|private)[-_.]?key)(?:key|value|hash)?s?\\d{0,2}+(?:[-_][a-z0-9]{1,16}+){0,3}+";
    private static final String ASSIGNED = "(?:\\\\?[\"'])?\\s{0,16}+(?:=>|[=:])\\s{0,16}+";
    private static final String ENCLOSED = "\"(?:[^\"\\\\]++|\\\\.)*+\"?|'(?:[^'\\\\]++|\\\\.)*+'?"
            + "|\\\\\"(?:[^\\\\]++|\\\\(?!\"))*+(?:\\\\\")?|\\[[^\\]]*+\\]?[^\\s,;&}]*+";
    // A separator ends a bare value only before a space or the next key: passwords contain separators too.
    private static final String BARE = "(?:[^\\s,;&]++|[,;&](?![\\w.-]{1,64}+=|\\s))++";

    static final List<Pattern> SECRETS = List.of(
            secretAfter("\\bbearer\\s++", "[\\w.~+/=-]++"),
            secretAfter("://", "(?:[^\\s/:@]{0,256}+:(?!\\d{1,5}+[/?\\s])\\S{0,512}|[^\\s/?]{1,512})(?=@)"),
            secretAfter("jdbc:oracle:\\w{1,8}+:", "[^\\s@]{1,512}+(?=@)"),
            secretAfter("authorization" + ASSIGNED, ENCLOSED + "|(?:[\\w-]{2,20}+ ++)?" + BARE),
            secretAfter("cookie" + ASSIGNED, ENCLOSED + "|[^\\r\\n]++"),
            secretAfter(KEY + ASSIGNED, ENCLOSED + "|(?:(?:basic|bearer) ++)?" + BARE),
            secretAfter(KEY + ">", "[^<]{1,512}+(?=</)"),
            secretAfter("--[\\w-]{0,32}?" + KEY + " ++", ENCLOSED + "|\\S++"));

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
