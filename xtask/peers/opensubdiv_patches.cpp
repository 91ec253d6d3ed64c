// Evaluates OpenSubdiv's patches, in double precision, on a cage of 12 numbers a vertex.
//
//   opensubdiv_patches CAGE.obj catmark|loop corner|edge PLACES OUT
//
// Each line of PLACES is a face, a corner (0 where the face is one patch), u and v. For each, OUT
// gets 72 raw doubles: the value, and its derivatives by u, v, uu, uv and vv.

#include <opensubdiv/far/patchMap.h>
#include <opensubdiv/far/patchTableFactory.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/ptexIndices.h>

#include "opensubdiv_cage.h"

using Lifted = Value<12>;

// The deepest that OpenSubdiv goes. Its patches are exact outside 2^-10 of an irregular vertex.
constexpr int DEPTH = 10;

// The vertices of every level, and then the patches' own points.
static std::vector<Lifted> controls(Job const& job, Far::TopologyRefiner const& refiner,
                                    Far::PatchTable const& patches) {
    std::vector<Lifted> all(refiner.GetNumVerticesTotal() + patches.GetNumLocalPoints());
    std::memcpy(all.data(), job.points.data(), sizeof(double) * job.points.size());
    Lifted* level = all.data();
    for (int depth = 1; depth < refiner.GetNumLevels(); ++depth) {
        Lifted* next = level + refiner.GetLevel(depth - 1).GetNumVertices();
        Far::PrimvarRefinerReal<double>(refiner).Interpolate(depth, level, next);
        level = next;
    }
    if (auto stencils = patches.GetLocalPointStencilTable<double>()) {
        stencils->UpdateValues(all.data(), all.data() + refiner.GetNumVerticesTotal());
    }
    return all;
}

int main(int argc, char** argv) {
    if (argc != 6) return 2;
    Job job;
    readObj(argv[1], job);
    job.loop = std::string(argv[2]) == "loop";
    job.boundary = argv[3];
    job.uvRule = "none";

    Far::PatchTableFactory::Options options(DEPTH);
    options.SetPatchPrecision<double>();
    options.SetEndCapType(Far::PatchTableFactory::Options::ENDCAP_GREGORY_BASIS);
    options.useInfSharpPatch = true;
    options.generateLegacySharpCornerPatches = false;
    Refiner refiner = connect(job);
    refiner->RefineAdaptive(options.GetRefineAdaptiveOptions());
    std::unique_ptr<Far::PatchTable> patches(Far::PatchTableFactory::Create(*refiner, options));
    auto points = controls(job, *refiner, *patches);
    Far::PatchMap map(*patches);
    Far::PtexIndices ptex(*refiner);

    std::ifstream places(argv[4]);
    std::ofstream out(argv[5], std::ios::binary);
    int face, corner;
    for (double u, v; places >> face >> corner >> u >> v;) {
        auto patch = map.FindPatch(ptex.GetFaceId(face) + corner, u, v);
        if (!patch) return 1;
        double basis[6][20];
        patches->EvaluateBasis(*patch, u, v, basis[0], basis[1], basis[2], basis[3], basis[4], basis[5]);
        auto vertices = patches->GetPatchVertices(*patch);
        // In a corner of a face that it has split, OpenSubdiv differentiates by u/2 and v/2.
        // It gives second derivatives the wrong sign in a triangle that is upside down.
        auto param = patches->GetPatchParam(*patch);
        double first = param.NonQuadRoot() ? 0.5 : 1.0;
        double second = first * first * (job.loop && param.IsTriangleRotated() ? -1.0 : 1.0);
        double scales[6] = {1.0, first, first, second, second, second};
        for (int order = 0; order < 6; ++order) {
            Lifted sum{};
            for (int k = 0; k < vertices.size(); ++k) {
                sum.AddWithWeight(points[vertices[k]], scales[order] * basis[order][k]);
            }
            out.write(reinterpret_cast<char const*>(&sum), sizeof sum);
        }
    }
}
