package dev.engineruntime.spring.internal.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.util.ClassUtils;

class PrivateMemberTest {

    // The differential test checks the oldest Boot, and the libraries that are not on this class path.
    @Test
    void theLibrariesOfThisBuildHaveEveryMember() {
        List<PrivateMember> checked = Stream.of(PrivateMember.values())
                .filter(member -> member != PrivateMember.JDK_POOL)
                .filter(member -> ClassUtils.isPresent(member.owner(), null))
                .toList();

        assertThat(checked)
                .hasSizeGreaterThan(PrivateMember.values().length - 4)
                .allMatch(PrivateMember::exists);
    }
}
