package dev.engineruntime.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            postgres://app:s3cr@t@db:5432/shop failed     | postgres://******@db:5432/shop failed
            amqp://app:pa/ss@broker                       | amqp://******@broker
            redis://:hunter2@cache                        | redis://******@cache
            https://ghp_abc@example.com/repo              | https://******@example.com/repo
            jdbc:oracle:thin:scott/tiger@db               | jdbc:oracle:thin:******@db
            jdbc:h2:mem:x;USER=sa;PASSWORD=a;b;MODE=MySQL | jdbc:h2:mem:x;USER=sa;PASSWORD=******;MODE=MySQL
            /x?access_token=abc&page=2                    | /x?access_token=******&page=2
            Authorization: Bearer eyJ.abc-_ sent          | Authorization: ****** sent
            rejected bearer eyJ.abc                       | rejected bearer ******
            {"clientSecret": "a \\" b", "id": 7}          | {"clientSecret": ******, "id": 7}
            {\\"token\\":\\"a b\\"}                       | {\\"token\\":******}
            password = 'two words', user=bob              | password = ******, user=bob
            {Authorization=[Bearer abc], Accept=[json]}   | {Authorization=******, Accept=[json]}
            Authorization: Negotiate abc                  | Authorization: ******
            Cookie: a=b; SESSION=abc                      | Cookie: ******
            password => 'abc', tokens=[a, b]              | password => ******, tokens=******
            DB_PASSWORD_PROD=a password1=b                | DB_PASSWORD_PROD=****** password1=******
            <password>a b</password>                      | <password>******</password>
            /blob?sv=1&sig=abc                            | /blob?sv=1&sig=******
            X-Api-Key: abc123                             | X-Api-Key: ******
            aws_secret_access_key=abc/def                 | aws_secret_access_key=******
            run --db-password hunter2 --fast              | run --db-password ****** --fast
            """)
    void masks(String text, String masked) {
        assertThat(Secrets.mask(text)).isEqualTo(masked);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://host:8080/users/bob@example.com",
                "InvalidTokenException: expired",
                "the password is wrong"
            })
    void leavesOtherTextAlone(String text) {
        assertThat(Secrets.mask(text)).isEqualTo(text);
    }

    @Test
    void aSecretAcrossTheCutIsStillMaskedAndNoCharacterIsSplit() {
        assertThat(Text.message("x".repeat(1980) + " db://app:hunter2hunter2@host"))
                .doesNotContain("hunt")
                .hasSizeLessThanOrEqualTo(2000);
        assertThat(Text.message("token=" + "x".repeat(16_360) + " db://app:hunter2hunter2@host"))
                .doesNotContain("hunt");
        assertThat(Text.message("x" + "😀".repeat(2000))).hasSize(2000).endsWith("😀…");
        assertThat(Text.message("😀".repeat(2000))).hasSize(1999).endsWith("😀…");
    }

    @Property(seed = "1", tries = 2000)
    void aKeysValueNeverSurvivesWhateverStandsAroundIt(@ForAll("noise") String before, @ForAll("noise") String after) {
        assertThat(Secrets.mask(before + "\n. password=hunter2 " + after)).doesNotContain("hunter2");
    }

    /** Counts the characters that are read, which a busy machine cannot change. */
    @Property(seed = "2", tries = 300)
    void theWorkIsLinear(@ForAll("noise") String unit) {
        long small = reads(unit.repeat(4_000 / unit.length()));
        long large = reads(unit.repeat(16_000 / unit.length()));
        assertThat(large).isLessThan(small * 6);
    }

    @Provide
    Arbitrary<String> noise() {
        return Arbitraries.of(
                        "://",
                        ":",
                        "@",
                        "/",
                        "token",
                        "=",
                        "\"",
                        "'",
                        "\\",
                        " ",
                        ";",
                        "--",
                        "bearer",
                        "[",
                        "<",
                        ">",
                        "_",
                        "a",
                        "1",
                        "jdbc:oracle:thin:")
                .list()
                .ofMinSize(1)
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }

    private static long reads(String text) {
        Counting counting = new Counting(text, new AtomicLong());
        Secrets.SECRETS.forEach(secret -> secret.matcher(counting).results().count());
        return counting.reads().get();
    }

    private record Counting(String text, AtomicLong reads) implements CharSequence {

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            reads.incrementAndGet();
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }
    }
}
