package dev.engineruntime.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PastedBlanksTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "engine.last-resort:\n  dead-after:~5m",
                "engine.last-resort:\n  dead-after:~5m\n  hung-after:~1h",
                "engine.last-resort: {dead-after:~5m}",
                "engine:\n  last-resort:\n    dead-after\uff1a5m"
            })
    void aKeyThatYamlTookForTextIsRefusedWithTheCause(String yaml) {
        assertThatThrownBy(() -> Configured.keys(yaml.replace('~', (char) 0xa0)))
                .hasMessageContainingAll(
                        "'dead-after'",
                        "plain spaces",
                        yaml.contains("~") ? "non-breaking space (U+00A0)" : "full-width colon");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "engine.watch:\n  slow-after:~5m",
                "engine:\n  last-resort.dead-after:~5m",
                "engine.last-resort.dead-after:~5m",
                "engine:\n~~last-resort:\n~~~~dead-after: 5m"
            })
    void keysThatNeverArriveGiveAWarningWithTheCause(String yaml) {
        assertThat(Configured.keys(yaml.replace('~', (char) 0xa0)).warnings())
                .singleElement()
                .asString()
                .contains("non-breaking space");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\ufeffengine:\r\n  lastResort: {deadAfter: 5M, hung_after: PT1H, action: EXIT}\r\n  watch:\r\n    ignore: [com.acme.Feed#read, 'com.acme.push.*']\r\n"
                        + "    maxThreads: '500'\r\n    work.feed-reader: {mustRun: yes, lastResort: off}\r\n",
                "engine.last-resort: {dead-after: '00:05:00', hung-after: 60 m~, action: ~Exit}\nengine.watch.ignore: com.acme.Feed.read(),~com.acme.push,\n"
                        + "engine.watch.max-threads: 500~\nengine.watch.work.feed-reader: {must-run: TRUE, last-resort: No}"
            })
    void theKeysOfTheLastResortAndOfThreadsBindAlikeHoweverTheyAreTyped(String yaml) {
        EngineProperties keys = Configured.keys(yaml.replace('~', (char) 0xa0)).properties();

        assertThat(keys.lastResort())
                .isEqualTo(new EngineProperties.LastResort(
                        Duration.ofMinutes(5), Duration.ofHours(1), EngineProperties.LastResort.Action.EXIT));
        assertThat(keys.watch().ignoredNames()).containsExactly("com.acme.Feed.read", "com.acme.push");
        assertThat(keys.watch().maxThreads()).isEqualTo(500);
        assertThat(keys.watch().work())
                .containsEntry("feed-reader", new EngineProperties.Work(null, null, true, false));
    }
}
