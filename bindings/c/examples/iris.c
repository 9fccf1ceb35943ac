/* The distances between the hulls of Fisher's three iris species. Usage: iris bindings/data/iris.csv */
#include <minnorm_simple.h>
#include <stdio.h>
#include <stdlib.h>

enum { SPECIES = 3, FLOWERS = 50, MEASURES = 4, ROOM = MEASURES + 1 };

static const char *const names[SPECIES] = {"setosa", "versicolor", "virginica"};
static double flowers[SPECIES][FLOWERS][MEASURES];

static int read_flowers(const char *path) {
    FILE *file = fopen(path, "r");
    char line[256];
    int count = 0;
    while (file != NULL && count < SPECIES * FLOWERS && fgets(line, sizeof line, file) != NULL) {
        char *next = line;
        for (int j = 0; line[0] != '#' && j < MEASURES; j++, next++) {
            flowers[count / FLOWERS][count % FLOWERS][j] = strtod(next, &next);
        }
        count += line[0] != '#';
    }
    return file != NULL && fclose(file) == 0 && count == SPECIES * FLOWERS;
}

static void print_support(int species, const minnorm_support *support) {
    for (int64_t k = 0; k < support->count; k++) {
        const double *flower = flowers[species][support->indices[k]];
        printf("    %.4f x %s %d (%.1f %.1f %.1f %.1f)\n", support->weights[k], names[species],
            (int)support->indices[k], flower[0], flower[1], flower[2], flower[3]);
    }
}

int main(int argc, char **argv) {
    if (argc != 2 || !read_flowers(argv[1])) {
        fputs("usage: iris <path of iris.csv>\n", stderr);
        return 2;
    }
    printf("MinNorm %s from C, instruction level %s\n", minnorm_version(), minnorm_instruction_level());
    for (int a = 0; a < SPECIES; a++) {
        for (int b = a + 1; b < SPECIES; b++) {
            minnorm_points p = minnorm_rows(flowers[a][0], FLOWERS, MEASURES);
            minnorm_points q = minnorm_rows(flowers[b][0], FLOWERS, MEASURES);
            int64_t rows[2][ROOM];
            double weights[2][ROOM];
            minnorm_result result = minnorm_empty_result();
            result.support_p = minnorm_support_in(rows[0], weights[0], ROOM);
            result.support_q = minnorm_support_in(rows[1], weights[1], ROOM);
            if (minnorm_closest_pair(&p, &q, NULL, NULL, 0, &result) != MINNORM_OPTIMAL) {
                fprintf(stderr, "%s %s\n", minnorm_status_name(result.status), result.message);
                return 1;
            }
            printf("  %s to %s: %.17g in [%.17g, %.17g]\n", names[a], names[b], result.distance, result.lower_bound,
                result.upper_bound);
            print_support(a, &result.support_p);
            print_support(b, &result.support_q);
        }
    }
    return 0;
}
